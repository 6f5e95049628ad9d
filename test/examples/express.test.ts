import { fileURLToPath } from 'node:url';
import { definition, definitionsPath, documentOf, serveTeamGateway } from '../hub/external/set-up.js';
import { openPage } from '../support/browser.js';
import { tempFolder } from '../support/cleanup.js';
import { call } from '../support/http.js';
import { describeWith } from '../support/needs.js';
import { startNode } from '../support/node-service.js';

describeWith('chromium', 'the Express example', () => {
  test("a reader logs in to the app, and sends a call that does not carry the app's login", async () => {
    const gateway = await serveTeamGateway({
      [definitionsPath]: [definition('orders')],
      '/orders/v3/api-docs': documentOf('orders', ['/marked']),
    });
    const { url } = await startNode(
      fileURLToPath(new URL('../../examples/express/app.js', import.meta.url)),
      {
        cwd: tempFolder(),
        env: { GATEWAY_URL: gateway.url, DOCS_PASSWORD: 'sesame', PORT: '0' },
      },
    );
    expect((await call(url, '/docs/doc.html')).status).toBe(401);

    const { page, errors } = await openPage(url, {
      httpCredentials: { username: 'team', password: 'sesame' },
    });
    await page.getByRole('link', { name: 'API documentation' }).click();
    await page.getByRole('combobox', { name: 'Service', exact: true }).selectOption('orders');
    await page.getByRole('link', { name: 'Read orders' }).first().click();
    await page.getByRole('button', { name: 'Send', exact: true }).click();
    await page.getByRole('region', { name: 'Reply' }).getByText('"/orders/marked"').waitFor();

    expect(gateway.calls.find(({ method }) => method === 'GET').headers).not.toHaveProperty('authorization');
    expect(errors).toEqual([]);
  });
});
