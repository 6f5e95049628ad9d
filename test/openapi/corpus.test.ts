import { loadDocument } from '../../src/features/export/load-document.js';
import { mergeDocuments } from '../../src/openapi/merge.js';
import { buildModel } from '../../src/openapi/model/model.js';
import { rawOperations } from '../../src/openapi/raw-operations.js';
import { corpusPath, corpusSources, describeCorpus } from '../support/needs.js';
import { validate } from './documents.js';

describeCorpus('public documents', () => {
  const sources = corpusSources('documents').filter(({ version }) => version !== 'fragment');
  const services = [];

  beforeAll(async () => {
    for (const { file } of sources) {
      const { document } = await loadDocument(corpusPath('documents', file));
      services.push({ id: file, name: file, document });
    }
  }, 300_000);

  test.each(sources)('$file has $operations operations', ({ file, operations }) => {
    const { document } = services.find(({ id }) => id === file);
    expect(buildModel(document).operations).toHaveLength(Number(operations));
  });

  test('merge into one valid document that has every operation', async () => {
    const merged = mergeDocuments(services, { title: 'All', serverUrl: '/' });
    expect(rawOperations(merged)).toHaveLength(
      sources.reduce((sum, { operations }) => sum + Number(operations), 0),
    );
    expect((await validate(merged)).openapi).toBe('3.1.0');
  }, 300_000);
});
