import { loadDocument } from '../../../src/features/export/load-document.js';
import { checkOf, checkOfExcerpt } from '../../../src/features/mock/request-check.js';
import { requestExcerpt } from '../../../src/features/mock/request-excerpt.js';
import { stringifyJson } from '../../../src/openapi/json.js';
import { buildModel } from '../../../src/openapi/model/model.js';
import { rawOperations } from '../../../src/openapi/raw-operations.js';
import { sampleOf } from '../../../src/openapi/sample/sample.js';
import { HeaderList } from '../../../src/gateway/proxy/header-list.js';
import { corpusPath, corpusSources, describeCorpus } from '../../support/needs.js';

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

function excerptFor(schemas) {
  const post = { requestBody: { content: { 'application/json': { schema: ref('Body') } } } };
  const document = { openapi: '3.1.0', paths: { '/a': { post } }, components: { schemas } };
  return requestExcerpt(document, rawOperations(document)[0]);
}

test('an excerpt has the schemas that a request reaches, and no other', () => {
  const reached = { Body: { properties: { line: ref('Line') } }, Line: { properties: { of: ref('Body') } } };
  expect(JSON.parse(excerptFor({ ...reached, Other: { oneOf: [] } })).components.schemas).toEqual(reached);
});

test.each([
  ['a choice', { Body: { items: ref('Node') }, Node: { anyOf: [ref('Body'), ref('Body')] } }],
  [
    'thousands of fields',
    { Body: { properties: Object.fromEntries(Array.from({ length: 3000 }, (_, i) => [i, {}])) } },
  ],
  ['a reference into a schema', { Body: ref('Other/properties/a'), Other: { properties: { a: {} } } }],
])('an operation with %s is left to a worker', (_, schemas) => {
  expect(excerptFor(schemas)).toBeUndefined();
});

describeCorpus('public documents', () => {
  test('an excerpt judges requests as its whole document does', async () => {
    const statuses = new Set();
    for (const { file } of corpusSources('documents').filter(({ version }) => version !== 'fragment')) {
      const { document } = await loadDocument(corpusPath('documents', file));
      const raws = rawOperations(document);
      for (const [index, operation] of buildModel(document).operations.slice(0, 20).entries()) {
        const excerpt = requestExcerpt(document, raws[index]);
        if (!excerpt) continue;
        const { schema, mediaType = 'application/json' } = operation.body?.contents[0] ?? {};
        const headers = HeaderList.from({ 'Content-Type': mediaType });
        const request = { headers, queryValues: () => ['1'], cookies: () => [] };
        const variables = Object.fromEntries(operation.parameters.map(({ name }) => [name, '1']));
        for (const body of ['', '{}', '[7]', schema ? stringifyJson(sampleOf(schema)) : '']) {
          const expected = await checkOf(operation)(request, variables, Buffer.from(body));
          expect([file, await checkOfExcerpt(excerpt)(request, variables, Buffer.from(body))]).toEqual([
            file,
            expected,
          ]);
          statuses.add(expected?.status);
        }
      }
    }
    expect([...statuses]).toEqual(expect.arrayContaining([undefined, 400]));
  }, 300_000);
});
