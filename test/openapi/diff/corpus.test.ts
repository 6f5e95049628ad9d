import { readdirSync, readFileSync } from 'node:fs';
import { compareDocuments } from '../../../src/openapi/diff/compare.js';
import { parseJson, stringifyJson } from '../../../src/openapi/json.js';
import { readDocument } from '../../../src/openapi/read.js';
import { upgradeDocument } from '../../../src/openapi/upgrade.js';
import { corpusPath, corpusSources, describeCorpus } from '../../support/needs.js';

const read = (...path) => readDocument(readFileSync(corpusPath(...path))).document;
const copyOf = (document) => parseJson(stringifyJson(document));

describeCorpus('comparing public documents', () => {
  test.each(corpusSources('diffs'))('$name is $verdict', ({ name, verdict }) => {
    const [base, revision] = readdirSync(corpusPath('diffs', name)).sort();
    const { breaking } = compareDocuments(read('diffs', name, base), read('diffs', name, revision));
    expect(breaking > 0 ? 'breaking' : 'not breaking').toBe(verdict);
  });

  test.each(corpusSources('documents'))('$file differs from neither itself nor its export', ({ file }) => {
    const document = read('documents', file);
    expect(compareDocuments(document, copyOf(document)).changes).toEqual([]);
    expect(compareDocuments(document, copyOf(upgradeDocument(document))).changes).toEqual([]);
  });
});
