import { readdirSync } from 'node:fs';
import { loadDocument } from '../../../src/export/load-document.js';
import { compareDocuments } from '../../../src/openapi/diff/compare.js';
import { parseJson, stringifyJson } from '../../../src/openapi/json.js';
import { upgradeDocument } from '../../../src/openapi/upgrade.js';
import { corpusPath, corpusSources, describeCorpus } from '../../support/needs.js';

const read = async (...path) => (await loadDocument(corpusPath(...path))).document;
const copyOf = (document) => parseJson(stringifyJson(document));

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

  test.each(documents)('$file differs from neither itself nor its export', async ({ file }) => {
    const document = await read('documents', file);
    expect(compareDocuments(document, copyOf(document)).changes).toEqual([]);
    expect(compareDocuments(document, copyOf(upgradeDocument(document))).changes).toEqual([]);
  });
});
