import { readFileSync } from 'node:fs';
import { stringifyJson } from '../../src/openapi/json.js';
import { buildModel } from '../../src/openapi/model/model.js';
import { readDocument } from '../../src/openapi/reading/read.js';
import { cutToTableOfContents } from '../../src/openapi/table-of-contents.js';
import { corpusPath, corpusSources, describeCorpus } from '../support/needs.js';

/** All that the sidebar and a service's first page read of a model. */
function listed(document) {
  const { operations, webhooks, untagged, tags, tagTree, schemas, securitySchemes, ...rest } =
    buildModel(document);
  const row = ({ key, basePath, template, summary, operationId, deprecated, address }) => ({
    ...{ key, basePath, template, summary, operationId, deprecated },
    unreachable: address?.unreachable,
  });
  const tag = (each) => ({ ...each, operations: each.operations.map(row), children: each.children.map(tag) });
  return {
    ...rest,
    rows: [operations, webhooks, untagged].map((list) => list.map(row)),
    tags: [tags, tagTree].map((list) => list.map(tag)),
    names: [...schemas.keys(), ...securitySchemes.keys()],
  };
}

test('a table of contents lists what its document does, without the details', () => {
  const responses = { 200: { description: 'DETAIL' } };
  const document = {
    openapi: '3.1.0',
    paths: {
      '/a': { $ref: '#/components/pathItems/a' },
      '/b': {
        parameters: [{ name: 'DETAIL' }],
        put: { responses, 'x-gatefold': { unreachable: 'No route' } },
      },
    },
    webhooks: { sold: { post: { summary: 'Sold', description: 'DETAIL', responses } } },
    components: {
      pathItems: { a: { get: { tags: ['A'], responses } } },
      schemas: { Item: { title: 'DETAIL' } },
    },
  };
  const whole = listed(document);
  const contents = cutToTableOfContents(document);
  expect(listed(contents)).toEqual(whole);
  expect(stringifyJson(contents)).not.toContain('DETAIL');
});

describeCorpus('the table of contents of each public document', () => {
  test('lists what the document does', () => {
    for (const { file } of corpusSources('documents').filter(({ version }) => version !== 'fragment')) {
      const { document } = readDocument(readFileSync(corpusPath('documents', file)));
      const whole = listed(document);
      expect([file, listed(cutToTableOfContents(document))]).toEqual([file, whole]);
    }
  });
});
