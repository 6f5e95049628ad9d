import { openPage } from '../support/browser.js';
import { startCli } from '../support/cli.js';
import { describeWith } from '../support/needs.js';
import { mountBehindNginx } from '../support/nginx.js';

describeWith(['chromium', 'nginx'], 'the demo in a browser', () => {
  const origins = {};
  beforeAll(async () => {
    origins.gateway = (await startCli(['demo', '--port', '0'])).url;
    origins.nginx = (await mountBehindNginx(origins.gateway)).url;
  });

  /** Opens a page, and keeps what it asks for outside `root`. */
  async function open(root, path) {
    const opened = await openPage('about:blank');
    const strays = [];
    await opened.page.route(
      ({ href }) => !href.startsWith(`${root}/`),
      (route) => (strays.push(route.request().url()), route.abort()),
    );
    await opened.page.goto(root + path);
    return { ...opened, strays };
  }

  describe.each([
    ['gateway', ''],
    ['nginx', '/quiet'],
    ['nginx', '/told'],
  ])('at %s%s', (origin, prefix) => {
    test('Swagger UI switches service, sends a request and shows the reply', async () => {
      const { page, errors, strays } = await open(origins[origin] + prefix, '/swagger-ui.html');
      for (const [label, summary, reply] of [
        ['orders', '分页查询订单', /\d{19}/],
        ['books', 'Search the catalogue', 'Frankenstein'],
      ]) {
        await page.locator('#select').selectOption({ label });
        await page.getByText(summary, { exact: true }).click();
        await page.getByRole('button', { name: 'Try it out' }).click();
        await page.getByRole('button', { name: 'Execute' }).click();
        await page.locator('.live-responses-table').getByText(reply).first().waitFor();
      }
      expect([errors, strays]).toEqual([[], []]);
    });

    test('so does the portal', async () => {
      const { page, errors, strays } = await open(origins[origin] + prefix, '/');
      await page.getByRole('combobox', { name: 'Service', exact: true }).selectOption('books');
      await page.getByRole('link', { name: 'Get a book' }).first().click();
      await page.getByRole('button', { name: 'Send', exact: true }).click();
      await page.getByRole('region', { name: 'Try it' }).getByText('Frankenstein').waitFor();
      expect([errors, strays]).toEqual([[], []]);
    });
  });
});
