import { parentPort } from 'node:worker_threads';
import { exportDocuments } from '../../dist/features/export/export-documents.js';
import { formats } from '../../dist/features/export/formats.js';
import { loadServices } from '../../dist/features/export/load-services.js';

parentPort.on('message', async (file) => {
  const { services } = await loadServices([file], () => {});
  const files = {};
  for (const { id } of formats) {
    files[id] = (await exportDocuments(services, { format: id, baseUrl: 'https://api.example.test' })).bytes;
  }
  parentPort.postMessage(files);
});
