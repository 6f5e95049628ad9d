import { fileURLToPath } from 'node:url';
import { eurekaDriver, zoneOf } from '../discovery/drivers/eureka.js';
import { account, basicAuth } from '../discovery/fakes/fake-server.js';
import { openPage } from '../support/browser.js';
import { startCli } from '../support/cli.js';
import { call } from '../support/http.js';
import { startJava } from '../support/java.js';
import { describeWith } from '../support/needs.js';
import { until } from '../support/until.js';

const theirConfig = fileURLToPath(
  new URL('../../interop/team-gateway/src/main/resources/application.yml', import.meta.url),
);

let eureka, gateway, deployment;

async function registered() {
  const headers = { authorization: basicAuth, accept: 'application/json' };
  const { application } = (await call(eureka.url, '/eureka/apps', { headers })).json.applications;
  return application.flatMap(({ name, instance }) => instance.map(({ port }) => `${name}:${port.$}`)).sort();
}

beforeAll(async () => {
  const login = {
    'spring.security.user.name': account.username,
    'spring.security.user.password': account.password,
  };
  let users;
  [eureka, users] = await Promise.all([
    startJava('eureka', { properties: login }),
    startJava('services/springfox2'),
  ]);
  const zone = {
    'eureka.client.service-url.defaultZone': zoneOf(eureka, encodeURIComponent(account.password)),
  };
  deployment = { ...zone, 'users.url': users.url };
  [, gateway] = await Promise.all([
    startJava('services/springdoc', { properties: { ...zone, 'spring.profiles.active': 'eureka' } }),
    startJava('team-gateway', {
      properties: { ...deployment, 'spring.cloud.loadbalancer.cache.enabled': false },
    }),
  ]);
  const headers = { authorization: 'Bearer reader' };
  await until(async () => (await call(gateway.url, '/shop/orders', { headers })).status === 200, 120_000);
  await until(async () => (await eurekaDriver(eureka).listed('gateway')).length === 1, 120_000);
});

async function startHub(token, args = []) {
  const headers = token ? [`--gatefold.hub.headers.Authorization=Bearer ${token}`] : [];
  const hub = await startCli([
    'hub',
    gateway.url,
    '--port',
    '0',
    '--gatefold.docs.timeout=1m',
    ...headers,
    ...args,
  ]);
  return { ...hub, services: (await call(hub.url, '/_gatefold/services?refresh=true')).json };
}

const withConfig = () => [
  '-c',
  theirConfig,
  ...Object.entries(deployment).map(([key, value]) => `--${key}=${value}`),
];

describeWith('chromium', "beside Spring Cloud Gateway and a team's Java filters", () => {
  // The gateway shows its actuator to the operator alone.
  test.each([
    ['its configuration', 'reader', withConfig, 'spring.cloud.gateway.server.webflux.routes'],
    ['its actuator', 'operator', () => [], '/actuator/gateway/routedefinitions'],
    ['its list of documents', 'reader', () => [], '/swagger-resources'],
  ])('a hub finds the services in %s, and Send meets their login', async (_, token, args, source) => {
    const before = await registered();
    const hub = await startHub(token, args());
    expect(hub.output.stdout).toMatch(
      new RegExp(`^2 (routes|listed documents).*, from \\S*${source}\\b`, 'm'),
    );
    expect(hub.services).toMatchObject([
      { id: 'orders', status: 'up', unreachable: 0, specVersion: expect.stringMatching(/^3/) },
      { id: 'users', status: 'up', unreachable: 0, specVersion: '2.0' },
    ]);

    for (const [service, summary, path, arrival] of [
      ['orders', 'Read the sales report', '/shop/admin/report', '/admin/report'],
      ['users', 'List users', '/people/users', '/users'],
    ]) {
      const { page, errors } = await openPage(`${hub.url}/doc.html`);
      const form = page.getByRole('form', { name: 'Request' });
      const reply = page.getByRole('region', { name: 'Reply' });
      const send = async () => {
        const answered = page.waitForResponse(`${hub.url}/_gatefold/relay`);
        await form.getByRole('button', { name: 'Send', exact: true }).click();
        return (await answered).headers();
      };
      await page.getByRole('combobox', { name: 'Service', exact: true }).selectOption(service);
      await page.getByRole('link', { name: summary }).first().click();
      await page
        .getByText(gateway.url + path)
        .first()
        .waitFor();

      await send();
      await reply.getByRole('status').getByText('401').waitFor();

      await form.getByRole('button', { name: 'Add a header or parameter' }).click();
      await form.getByLabel('Name', { exact: true }).fill('Authorization');
      await form.getByLabel('Value', { exact: true }).fill('Bearer reader');
      const headers = await send();
      await reply.getByRole('status').getByText('200').waitFor();
      await reply.getByText(`"${arrival}"`).waitFor();
      expect(headers['x-relay-header-x-stamp']).toBe(service === 'orders' ? 'java' : undefined);
      expect(errors).toEqual([]);
    }

    expect(await registered()).toEqual(before);
  });
});

test('without a token, each entry names the setting for one', async () => {
  const { services } = await startHub(undefined);

  expect(services.map(({ status, error }) => [status, error])).toEqual([
    ['down', expect.stringContaining('gatefold.hub.headers')],
    ['down', expect.stringContaining('gatefold.hub.headers')],
  ]);
});

test("the gateway's actuator is out of reach, even with the operator's token", async () => {
  const { url } = await startHub('operator');
  const headers = { authorization: 'Bearer operator' };

  expect((await call(gateway.url, '/actuator/gateway/routes', { headers })).status).toBe(200);
  expect((await call(url, '/actuator/gateway/routes', { headers })).status).toBe(403);
});
