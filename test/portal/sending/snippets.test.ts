import { snippetWriters } from '../../../src/portal/snippets/snippets.js';
import { describeWith } from '../../support/needs.js';
import { testSnippets } from './snippet-suite.js';

describeWith('curl', 'a copied curl command', () => {
  testSnippets('curl', 'bash', 'request.sh');
});

test("a part's type in a document cannot make curl read a file", () => {
  const parts = [{ name: 'a=@notes', value: '1', contentType: 'text/plain;headers=@notes' }];
  const request = { method: 'POST', headers: [], body: { mediaType: 'multipart/form-data', parts } };
  expect(snippetWriters.get('curl')(request, 'http://gateway.test/')).toMatch(
    /-F 'a%3D@notes="1";type=text\/plain'$/,
  );
});

describe('a copied fetch call', () => {
  testSnippets('fetch', process.execPath, 'request.mjs', { except: ['a GET with a body'] });

  test('says that it leaves out the body of a GET', () => {
    const snippet = snippetWriters.get('fetch')(
      { method: 'GET', headers: [], body: '{}' },
      'http://gateway.test/',
    );
    expect(snippet).toMatch(/^\/\/ fetch cannot send a body with GET/);
  });
});
