import { join } from 'node:path';
import { tempFolder } from '../../support/cleanup.js';
import { runCli } from '../../support/cli.js';
import { askEverywhere } from '../hidden-word.js';
import { startProvider } from '../sign-in/provider.js';
import { documentOf, serveTeamGateway, startHubBeside } from './set-up.js';

const audiences = {
  public: { anonymous: true, include: { services: ['shop'] } },
  partners: { roles: ['partner'], include: { services: ['billing'] }, environments: ['sandbox'] },
  staff: { roles: ['staff'] },
};

let gateway, staging, sandbox, hub, provider;
const hostOf = ({ url }) => new URL(url).host;
const as = async (role, headers) => ({
  headers: {
    ...(role && { authorization: `Bearer ${await provider.token({ roles: [role] })}` }),
    ...headers,
  },
});
const prefixes = { 'gatefold.hub.prefixes': { shop: '/shop', billing: '/billing' } };

beforeAll(async () => {
  provider = await startProvider();
  gateway = await serveTeamGateway({
    '/shop/v3/api-docs': documentOf('shop'),
    '/billing/v3/api-docs': documentOf('billing'),
    '/shop/old': (response) => response.writeHead(302, { location: `${gateway.url}/shop/items?a=1` }).end(),
  });
  [staging, sandbox] = [await serveTeamGateway({}), await serveTeamGateway({})];
  hub = await startHubBeside(gateway, {
    ...provider.config,
    ...prefixes,
    'gatefold.docs.audiences': audiences,
    'gatefold.docs.environments': { staging: staging.url, sandbox: `${sandbox.url}/edge` },
  });
  await hub.list(await as('staff'));
});

test('the private addresses of the gateway and the environments reach the team, and nobody else', async () => {
  const words = [gateway, staging, sandbox].map(hostOf);
  for (const role of [undefined, 'partner'])
    expect(await askEverywhere(hub, { ...(await as(role)), words })).toEqual([]);
  expect(await askEverywhere(hub, { ...(await as('staff')), words, query: 'audience=partners' })).toEqual([]);
  expect(await askEverywhere(hub, { ...(await as('staff')), words })).toEqual(
    expect.arrayContaining([
      '/_gatefold/gateways',
      '/_gatefold/openapi.json',
      '/_gatefold/export?format=postman',
    ]),
  );
});

test("an outside reader's export names the hub, where its calls work", async () => {
  const { servers, paths } = (await hub.call('/_gatefold/export?format=openapi-json')).json;
  const reply = await fetch(`${servers[0].url}${Object.keys(paths)[0]}?marked`);
  expect([servers[0].url.startsWith(hub.url), (await reply.json()).url]).toEqual([
    true,
    '/shop/items?marked',
  ]);
});

test("a redirect does not name the gateway's private address either", async () => {
  expect((await hub.relay('GET', '/shop/old')).headers['x-relay-header-location']).toBe('/shop/items?a=1');
  expect((await hub.call('/shop/old')).headers.location).toBe('/shop/items?a=1');
});

test('an export for an outside audience does not name it', async () => {
  const config = {
    'gatefold.hub.gateway': gateway.url,
    ...prefixes,
    'gatefold.docs.audiences.public': audiences.public,
  };
  const file = join(tempFolder({ 'hub.json': JSON.stringify(config) }), 'hub.json');
  const exported = (...more) => runCli(['export', '-c', file, '-f', 'postman', '-o', '-', ...more]);
  expect((await exported()).stdout).toContain(hostOf(gateway));
  const { stdout } = await exported('--audience', 'public');
  expect([stdout.includes('Read shop'), stdout.includes(hostOf(gateway))]).toEqual([true, false]);
});

test.each([
  [undefined, []],
  ['partner', ['sandbox https://internal.invalid/edge']],
  ['staff', [expect.stringMatching(/^staging http:/), expect.stringMatching(/^sandbox http:/)]],
])('a reader with the role %s is offered the environments of their audiences', async (role, offered) => {
  const { environments } = (await hub.call('/_gatefold/gateways', await as(role))).json;
  expect(environments.map(({ name, url }) => `${name} ${url}`)).toEqual(offered);
});

test.each([
  [undefined, 'staging', '/shop/items', 400],
  [undefined, 'sandbox', '/shop/items', 400],
  ['partner', 'staging', '/billing/items', 400],
  ['partner', 'sandbox', '/billing/items', 200],
  // The audience that sees this service may not call the sandbox.
  ['partner', 'sandbox', '/shop/items', 403],
  ['staff', 'staging', '/shop/items', 200],
])('the role %s, calling %s at %s, gets %i', async (role, environment, path, status) => {
  const count = () => staging.calls.length + sandbox.calls.length;
  const before = count();
  const reply = await hub.relay(
    'GET',
    `${path}?marked`,
    await as(role, { 'x-relay-environment': environment }),
  );
  expect([reply.status, count() - before]).toEqual([status, Number(status === 200)]);
});

test('a call with credentials for one service is held back if another would get it, for every reader', async () => {
  const send = async (path) =>
    (await hub.relay('GET', path, await as('partner', { 'x-relay-service': 'billing' }))).relayed;
  expect([await send('/billing/items?marked'), await send('/shop/items?marked')]).toEqual([200, 409]);
});
