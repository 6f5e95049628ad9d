import { call } from '../support/http.js';
import { describeWith } from '../support/needs.js';
import { mountBehindNginx } from '../support/nginx.js';
import { operationsOf, route, send, startHub } from './hub.js';
import { serviceStyles } from './service-styles.js';
import { serveService } from './services.js';

const styles = Object.entries(serviceStyles);

describeWith('nginx', 'behind nginx on a sub-path', () => {
  let nginx;
  beforeAll(async () => {
    const routes = [];
    for (const [index, [, [docsPath, describe]]] of styles.entries()) {
      const service = await serveService({
        [`/ctx${docsPath}`]: ({ headers }) =>
          describe(['GET /items/{id}'], '/ctx', headers['x-forwarded-prefix'] ?? '', headers.host),
      });
      const filters = ['SwaggerHeaderFilter', 'StripPrefix=1', 'PrefixPath=/ctx'];
      routes.push(route(`s${index}`, service, { filters }));
    }
    const hub = await startHub(routes, { 'spring.cloud.gateway.trusted-proxies': '127\\.0\\.0\\.1' });
    await hub.list();
    nginx = await mountBehindNginx(hub.url);
  });

  async function arrivals(documentUrl) {
    const operations = operationsOf((await call(nginx.url, documentUrl)).json);
    return Promise.all(operations.map(async (operation) => (await send(nginx.url, operation)).json.url));
  }

  describe.each(styles.map(([name], index) => [name, index]))('the URLs of %s arrive', (_, index) => {
    test('when nginx sends the prefix', async () => {
      const { urls } = (await call(nginx.url, '/told/v3/api-docs/swagger-config')).json;
      expect(await arrivals(urls[index].url)).toEqual(['/ctx/items/42']);
    });

    test('when only the page knows it', async () => {
      expect(await arrivals(`/quiet/_gatefold/document?service=s${index}&base=/quiet`)).toEqual([
        '/ctx/items/42',
      ]);
    });
  });

  test('the URLs of the merged document arrive', async () => {
    expect(await arrivals('/told/_gatefold/openapi.json')).toEqual(styles.map(() => '/ctx/items/42'));
  });

  test.each([
    ['/quiet/', '/quiet/doc.html'],
    ['/told/', '/told/doc.html'],
    ['/quiet/swagger-ui.html', '/quiet/swagger-ui/index.html'],
  ])('%s redirects to %s', async (path, target) => {
    const { headers } = await call(nginx.url, path);
    expect(new URL(headers.location, nginx.url + path).href).toBe(nginx.url + target);
  });
});
