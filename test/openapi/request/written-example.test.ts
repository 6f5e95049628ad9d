import { buildModel } from '../../../src/openapi/model/model.js';
import { writtenExample } from '../../../src/openapi/request/written-example.js';
import { sampleText } from '../../../src/openapi/sample/sample-text.js';
import { openapi } from '../documents.js';

const operationOf = (post) => buildModel(openapi({ '/{f}': { post } })).operations[0];

test.each([
  [{ in: 'query', style: 'deepObject' }, { city: 'Oslo' }, 'f[city]=Oslo'],
  [{ in: 'query', style: 'pipeDelimited' }, [1, 2], 'f=1|2'],
  [{ in: 'path', style: 'matrix' }, [1, 2], ';f=1,2'],
  [{ in: 'header' }, [1, 2], 'f: 1,2'],
  [{ in: 'cookie' }, { a: 1, b: 2 }, 'a=1; b=2'],
  [{ in: 'query' }, 'plain', undefined],
])('the parameter %j shows %j as %s', (written, value, expected) => {
  const parameter = operationOf({ parameters: [{ name: 'f', ...written }] }).parameters.at(-1);
  expect(writtenExample(parameter, value)).toBe(expected);
});

test('the example of a form follows its encoding', () => {
  const example = { amount: 5, address: { city: 'Oslo' } };
  const form = { example, encoding: { address: { style: 'deepObject' } } };
  const [content] = operationOf({ requestBody: { content: { 'application/x-www-form-urlencoded': form } } })
    .body.contents;
  expect(writtenExample(content, example)).toBe('amount=5&address[city]=Oslo');
  expect(sampleText(content)).toBe('amount=5&address%5Bcity%5D=Oslo');
});
