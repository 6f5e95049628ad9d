import fc from 'fast-check';
import { loadDocument } from '../../../src/features/export/load-document.js';
import { corpusPath, corpusSources, describeCorpus, describeWith } from '../../support/needs.js';
import { operationsIn } from '../../support/written-content.js';
import { missingFromPages } from './page-content.js';
import { serveDocuments } from './set-up.js';

const sampleOf = (operations, most) => {
  const length = Math.min(most, operations.length);
  const chosen = fc.subarray(operations, { minLength: length, maxLength: length });
  return fc.sample(chosen, { seed: 22, numRuns: 1 })[0];
};

describeCorpus('every title, description, field and required mark of public documents', () => {
  const sources = corpusSources('documents').filter(({ version }) => version !== 'fragment');
  const services = sources.map(({ file }, index) => ({ file, id: `s${index}` }));
  const documents = {};

  beforeAll(async () => {
    for (const { file, id } of services) {
      documents[id] = JSON.parse(
        JSON.stringify((await loadDocument(corpusPath('documents', file))).document),
      );
      operationsIn(documents[id]);
    }
  }, 240_000);

  describeWith('chromium', 'in the portal', () => {
    let portal;
    beforeAll(async () => {
      const hub = await serveDocuments(documents, { properties: { 'gatefold.docs.timeout': '3m' } });
      portal = { hub, ...(await hub.open()) };
    }, 240_000);

    test.each(services)('is on a sample of the pages of $file', async ({ id }) => {
      const operations = sampleOf(operationsIn(documents[id]), 2);
      expect(await missingFromPages(portal, id, documents[id], operations)).toEqual([]);
    });
  });
});
