import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { rawOperations } from '../../src/openapi/raw-operations.js';
import { readDocument } from '../../src/openapi/reading/read.js';
import { validate } from '../openapi/documents.js';
import { corpusPath, corpusSources, describeCorpus } from '../support/needs.js';
import { wordPart } from './exported.js';

const HEAP_MIB = 384;
const MAX_FILE_MIB = 20;

const count = (text, pattern) => text.match(pattern)?.length ?? 0;
const requestsIn = ({ item }) => (item ? item.reduce((sum, each) => sum + requestsIn(each), 0) : 1);

describeCorpus(`public documents, within a heap of ${HEAP_MIB} MiB`, () => {
  let worker;
  beforeAll(() => {
    const resourceLimits = { maxOldGenerationSizeMb: HEAP_MIB };
    worker = new Worker(new URL('bounded-worker.js', import.meta.url), { resourceLimits, execArgv: [] });
  });
  afterAll(() => worker.terminate());

  const sources = corpusSources('documents').filter(({ version }) => version !== 'fragment');

  test.each(sources)(
    '$file exports whole in every format',
    async ({ file, operations }) => {
      worker.postMessage(corpusPath('documents', file));
      const [files] = await once(worker, 'message');
      const text = (format) => Buffer.from(files[format]).toString();
      for (const bytes of Object.values(files)) expect(bytes.length).toBeLessThan(MAX_FILE_MIB * 2 ** 20);

      const { document } = readDocument(files['openapi-json']);
      const counts = [
        count(text('html'), /class="endpoint">.*?<span>https:\/\/api\.example\.test/g),
        count(text('markdown'), /```http\n\w+ https:\/\/api\.example\.test/g),
        count(
          wordPart(files.docx, 'word/document.xml'),
          /<\/w:r><w:r><w:t [^>]*> https:\/\/api\.example\.test/g,
        ),
        requestsIn(JSON.parse(text('postman'))),
        rawOperations(document).length,
      ];
      expect(counts).toEqual(counts.map(() => Number(operations)));
      expect(text('openapi-yaml')).toMatch(/^openapi: "?3\.1\.0/);
      await validate(document);
    },
    240_000,
  );
});
