import { operationBrief, schemaBrief } from '../../../src/features/export/markdown/brief.js';
import { loadDocument } from '../../../src/features/export/load-document.js';
import { pageOf, pagesOf } from '../../../src/features/mcp/pages.js';
import { stringifyJson } from '../../../src/openapi/json.js';
import { buildModel } from '../../../src/openapi/model/model.js';
import { route, startHub } from '../../catalog/hub.js';
import { serveService } from '../../catalog/services.js';
import { corpusPath, corpusSources, describeCorpus } from '../../support/needs.js';
import { connectAgent } from './client.js';

const bytesOf = (value) => Buffer.byteLength(JSON.stringify(value));

describeCorpus('MCP on all public documents', () => {
  let documents, agent;

  beforeAll(async () => {
    const files = corpusSources('documents').filter(({ version }) => version !== 'fragment');
    documents = await Promise.all(
      files.map(async ({ file }) => (await loadDocument(corpusPath('documents', file))).document),
    );
    const services = await Promise.all(
      documents.map((document) => serveService({ '/v3/api-docs': stringifyJson(document) })),
    );
    const hub = await startHub(
      services.map((service, index) => route(`s${index}`, service)),
      { 'gatefold.mcp.calls': 'all', 'gatefold.docs.timeout': '2m' },
    );
    await hub.list();
    agent = await connectAgent(hub.url);
  }, 300_000);

  test('the tool list is under 8 KB', async () => {
    expect(bytesOf(await agent.client.listTools())).toBeLessThan(8000);
  });

  test('no list or search is over 32 KB', async () => {
    const asked = [
      ['list_services', {}],
      ...['e', 'pod', '用户'].map((query) => ['search_operations', { query }]),
      ...documents.map((_, index) => ['search_operations', { query: '', service: `s${index}` }]),
    ];
    for (const [name, input] of asked) {
      const text = await agent.ask(name, input);
      expect(text).not.toMatch(/^error/);
      expect(bytesOf(text)).toBeLessThan(31_000);
    }
  }, 300_000);

  // Over the wire, each of these thousands would read its document anew.
  test('no page of an operation or a model is over 32 KB', () => {
    let largest = 0;
    for (const model of documents.map(buildModel)) {
      const texts = [
        ...model.operations.map((operation) => operationBrief(model, operation, 'https://api.example.test')),
        ...Array.from(model.schemas, ([name, schema]) => schemaBrief(model, name, schema, '')),
      ];
      for (const text of texts)
        largest = Math.max(largest, ...pagesOf(text).map((_, index) => bytesOf(pageOf(text, index + 1))));
    }
    expect(largest).toBeGreaterThan(20_000);
    expect(largest).toBeLessThan(31_000);
  }, 300_000);
});
