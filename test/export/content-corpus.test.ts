import { loadDocument } from '../../src/features/export/load-document.js';
import { corpusPath, corpusSources, describeCorpus } from '../support/needs.js';
import { missingFromMarkdown, operationsIn } from '../support/written-content.js';

describeCorpus('every title, description, field and required mark of public documents', () => {
  const sources = corpusSources('documents').filter(({ version }) => version !== 'fragment');

  test.each(sources)(
    'is in the Markdown of each operation of $file',
    async ({ file }) => {
      const { document } = await loadDocument(corpusPath('documents', file));
      expect(missingFromMarkdown(document, operationsIn(document))).toEqual([]);
    },
    240_000,
  );
});
