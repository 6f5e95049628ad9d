import { buildSearchIndex } from '../../../src/features/search/build-index.js';
import { matchWord } from '../../../src/features/search/match-word.js';
import { foldForSearch, itemAt } from '../../../src/features/search/search-index.js';
import { search } from '../../../src/features/search/search.js';
import { loadDocument } from '../../../src/features/export/load-document.js';
import { buildModel } from '../../../src/openapi/model/model.js';
import { elementOf, fieldsOf } from '../../../src/openapi/schema/fields.js';
import { corpusPath, corpusSources, describeCorpus } from '../../support/needs.js';

const longestWord = (text = '') =>
  (text.match(/[\p{L}\p{N}]+/gu) ?? []).reduce((best, word) => (word.length > best.length ? word : best), '');

/** For each field name, and a word of each description, the operations whose tables show it, row by row. */
function shownWords(operations) {
  const keysByWord = new Map();
  const tables = { request: new Map(), response: new Map() };
  function tableOf(schema, direction) {
    if (!tables[direction].has(schema)) {
      const rows = fieldsOf(schema, { direction });
      const words = rows.flatMap(({ kind, name, schema: own }) => [
        kind === 'property' ? name : '',
        longestWord(own.description ?? elementOf(own).description),
      ]);
      tables[direction].set(schema, { words, below: rows.map((row) => row.schema) });
    }
    return tables[direction].get(schema);
  }
  for (const [number, operation] of operations.entries()) {
    const words = new Set();
    const schemas = { request: new Set(), response: new Set() };
    const addHeader = (direction) => (header) => {
      words.add(header.name).add(longestWord(header.description ?? header.schema.description));
      schemas[direction].add(header.schema);
    };
    const addMessage = (direction, { description, contents }) => {
      words.add(longestWord(description));
      for (const { schema } of contents) if (schema) schemas[direction].add(schema);
    };
    for (const each of [operation, ...operation.callbacks.flatMap((callback) => callback.operations)]) {
      words.add(longestWord(each.summary)).add(longestWord(each.description));
      each.parameters.forEach(addHeader('request'));
      if (each.body) addMessage('request', each.body);
      for (const response of each.responses) {
        addMessage('response', response);
        response.headers.forEach(addHeader('response'));
      }
    }
    for (const [direction, reached] of Object.entries(schemas)) {
      for (const schema of reached) {
        const table = tableOf(schema, direction);
        for (const word of table.words) words.add(word);
        for (const below of table.below) reached.add(below);
      }
    }
    for (const word of words) {
      if (!keysByWord.has(word)) keysByWord.set(word, []);
      keysByWord.get(word).push(number);
    }
  }
  return keysByWord;
}

const load = async (file) => (await loadDocument(corpusPath('documents', file))).document;

describeCorpus('search in public documents', () => {
  test.each(corpusSources('documents').filter(({ version }) => version !== 'fragment'))(
    'every field name, and a word of every description, finds the operations that show it in $file',
    async ({ file }) => {
      const document = await load(file);
      const { operations, webhooks } = buildModel(document);
      const all = [...operations, ...webhooks];
      const index = buildSearchIndex(document);
      const roots = [...index.roles.keys()].filter((node) => index.roles[node] <= 1);
      expect(roots.map((root) => itemAt(index, index.texts[root]).key)).toEqual(all.map(({ key }) => key));
      const missed = [];
      for (const [text, numbers] of shownWords(all)) {
        for (const word of foldForSearch(text).match(/\S+/g) ?? []) {
          const found = new Set();
          matchWord(index, word, (root) => found.add(root));
          const lacking = numbers.find((number) => !found.has(roots[number]));
          if (lacking !== undefined) missed.push(`${word} in ${all[lacking].key}`);
        }
      }
      expect(missed).toEqual([]);
    },
    600_000,
  );

  test.each([
    [
      'springfox__alibaba__pont-chinese-generics.json',
      '错误码',
      { excerpt: expect.stringContaining('错误码') },
    ],
    [
      'kube-openapi__kubernetes__large-core-v1.json',
      'secretKeyRef',
      { field: 'secretKeyRef', model: 'io.k8s.api.core.v1.EnvVarSource' },
    ],
  ])('in %s, %s leads to its field', async (file, query, hit) => {
    const documents = [{ service: 's', serviceName: 'S', index: buildSearchIndex(await load(file)) }];
    const { hits } = await search(documents, { query, limit: 1, kinds: ['operation'] });
    expect(hits).toMatchObject([hit]);
  });
});
