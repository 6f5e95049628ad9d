import { readdirSync } from 'node:fs';
import { loadDocument } from '../../../src/features/export/load-document.js';
import { compareDocuments } from '../../../src/openapi/diff/compare.js';
import { entriesOf, isObject, objectOf, parseJson, stringifyJson } from '../../../src/openapi/json.js';
import { upgradeDocument } from '../../../src/openapi/upgrade/upgrade.js';
import { corpusPath, corpusSources, describeCorpus } from '../../support/needs.js';

const read = async (...path) => (await loadDocument(corpusPath(...path))).document;
const copyOf = (document) => parseJson(stringifyJson(document));

const UNORDERED_LISTS = [
  'parameters',
  'required',
  'enum',
  'oneOf',
  'anyOf',
  'produces',
  'consumes',
  'security',
];

function reversed(value, key) {
  if (isObject(value))
    return objectOf(
      entriesOf(value)
        .map(([name, item]) => [name, reversed(item, name)])
        .reverse(),
    );
  if (!Array.isArray(value)) return value;
  const items = value.map((item) => reversed(item));
  return UNORDERED_LISTS.includes(key) ? items.reverse() : items;
}

describeCorpus('comparing public documents', () => {
  test.each(corpusSources('diffs'))('$name is $verdict', async ({ name, verdict }) => {
    const [base, revision] = readdirSync(corpusPath('diffs', name)).sort();
    const { breaking } = compareDocuments(
      await read('diffs', name, base),
      await read('diffs', name, revision),
    );
    expect(breaking > 0 ? 'breaking' : 'not breaking').toBe(verdict);
  });

  const documents = corpusSources('documents').filter(({ version }) => version !== 'fragment');

  test.each(documents)('$file is the same as itself, in any order and as exported', async ({ file }) => {
    const document = await read('documents', file);
    expect(compareDocuments(document, copyOf(document)).changes).toEqual([]);
    expect(compareDocuments(document, reversed(document)).changes).toEqual([]);
    expect(compareDocuments(document, copyOf(upgradeDocument(document))).changes).toEqual([]);
  });
});
