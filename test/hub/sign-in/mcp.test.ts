import { Client, StreamableHTTPClientTransport, UnauthorizedError } from '@modelcontextprotocol/client';
import express from 'express';
import { createHub } from '../../../src/index.js';
import { route, startHub } from '../../catalog/hub.js';
import { serveService, swagger } from '../../catalog/services.js';
import { onCleanup, tempFolder } from '../../support/cleanup.js';
import { freePort, serve } from '../../support/http.js';
import { describeWith } from '../../support/needs.js';
import { mountBehindNginx } from '../../support/nginx.js';
import { startProvider } from './provider.js';

const redirectUrl = 'http://127.0.0.1/agent';
let provider, service, config;

beforeAll(async () => {
  [provider, service] = [
    await startProvider({ forAgents: true }),
    await serveService({ '/v2/api-docs': swagger() }),
  ];
  config = {
    ...provider.config,
    'gatefold.docs.basic': { username: 'docs', password: 'secret' },
    'gatefold.docs.audiences.staff.roles': 'staff',
  };
});

const start = (more) => startHub([route('shop', service), route('payroll', service)], { ...config, ...more });

/** What the reader does in the browser that the client opens. Gives the provider's answer. */
async function logInAt(url) {
  const cookies = new Map();
  for (let init = {}; !url.href.startsWith(redirectUrl);) {
    const headers = { cookie: [...cookies.values()].join('; ') };
    const reply = await fetch(url, { ...init, headers, redirect: 'manual' });
    for (const each of reply.headers.getSetCookie()) cookies.set(each.split('=')[0], each.split(';')[0]);
    if (reply.status >= 400) throw new Error(await reply.text());
    init = reply.status === 200 ? { method: 'POST', body: 'username=ada' } : {};
    url = new URL(reply.headers.get('location') ?? url, url);
  }
  return url.searchParams;
}

/** Signs in with the SDK's client, which knows only the URL, and lists the services. */
async function servicesAt(url, kept = {}) {
  const authProvider = {
    redirectUrl,
    clientMetadata: {
      redirect_uris: [redirectUrl],
      token_endpoint_auth_method: 'none',
      grant_types: ['authorization_code'],
    },
    clientInformation: () => kept.client,
    saveClientInformation: (client) => void (kept.client = client),
    tokens: () => kept.tokens,
    saveTokens: (tokens) => void (kept.tokens = tokens),
    codeVerifier: () => kept.verifier,
    saveCodeVerifier: (verifier) => void (kept.verifier = verifier),
    discoveryState: () => kept.discovery,
    saveDiscoveryState: (discovery) => void (kept.discovery = discovery),
    redirectToAuthorization: (page) => void (kept.page = page),
  };
  const newTransport = () => new StreamableHTTPClientTransport(new URL(url), { authProvider });
  const newClient = () => new Client({ name: 'test', version: '1' });
  const first = newTransport();
  await expect(newClient().connect(first)).rejects.toThrow(UnauthorizedError);
  await first.finishAuth(await logInAt(kept.page));

  const client = newClient();
  onCleanup(() => client.close());
  await client.connect(newTransport());
  return (await client.callTool({ name: 'list_services', arguments: {} })).content[0].text;
}

describe('an MCP client signs in with no pasted token', () => {
  test.each(['', '/api'])('with the base path "%s"', async (basePath) => {
    const { url } = await start({ 'spring.webflux.base-path': basePath });
    expect(await servicesAt(`${url}${basePath}/_gatefold/mcp`)).toContain('payroll');
  });

  test('again, when its token has expired', async () => {
    const { url } = await start();
    const tokens = {
      access_token: await provider.token({ exp: 1 }),
      token_type: 'Bearer',
      issuer: provider.url,
    };
    expect(await servicesAt(`${url}/_gatefold/mcp`, { tokens })).toContain('payroll');
  });

  test('inside Express', async () => {
    const properties = { ...config, 'gatefold.services.payroll': service.url };
    const hub = await createHub({ cwd: tempFolder(), env: {}, properties, log: { write() {} } });
    onCleanup(() => hub.close());
    const { url } = await serve(express().use('/docs', hub));
    expect(await servicesAt(`${url}/docs/_gatefold/mcp`)).toContain('payroll');
  });

  test('beside an anonymous audience, which needs no sign-in', async () => {
    const { url } = await start({
      'gatefold.docs.audiences.public': { anonymous: true, include: { services: 'shop' } },
    });
    const anonymous = new Client({ name: 'test', version: '1' });
    onCleanup(() => anonymous.close());
    await anonymous.connect(new StreamableHTTPClientTransport(new URL(`${url}/_gatefold/mcp`)));
    const { content } = await anonymous.callTool({ name: 'list_services', arguments: {} });

    expect(content[0].text).not.toContain('payroll');
    expect(await servicesAt(`${url}/_gatefold/mcp?sign-in`)).toContain('payroll');
  });

  describeWith('nginx', 'behind a sub-path', () => {
    test('that a trusted proxy names', async () => {
      const hub = await start({ 'spring.cloud.gateway.trusted-proxies': '127\\.0\\.0\\.1' });
      const { url } = await mountBehindNginx(hub.url);
      expect(await servicesAt(`${url}/told/_gatefold/mcp`)).toContain('payroll');
    });

    test('that public-url names', async () => {
      const port = await freePort();
      const { url } = await mountBehindNginx(`http://127.0.0.1:${port}`);
      const settings = { ...config, 'gatefold.public-url': `${url}/quiet` };
      await startHub([route('payroll', service)], settings, { properties: { 'server.port': port } });
      expect(await servicesAt(`${url}/quiet/_gatefold/mcp`)).toContain('payroll');
    });
  });
});

test('the metadata is also at its well-known place, and only with a provider', async () => {
  const path = '/.well-known/oauth-protected-resource/_gatefold/mcp';
  const { url, call } = await start();
  expect((await call(path)).json).toMatchObject({
    resource: `${url}/_gatefold/mcp`,
    authorization_servers: [provider.url],
  });
  expect((await (await startHub([])).call(path)).status).toBe(404);
});

test("a token for an MCP URL opens only that endpoint, and only if the URL is surely the hub's", async () => {
  const headers = {
    Host: 'docs.example.test',
    Authorization: `Bearer ${await provider.token({ aud: 'http://docs.example.test/_gatefold/mcp' })}`,
  };
  const [unnamed, other, named] = [
    await start(),
    await start({ 'gatefold.public-url': 'http://other.example.test' }),
    await start({ 'gatefold.public-url': 'http://docs.example.test' }),
  ];
  expect((await unnamed.call('/_gatefold/mcp', { headers })).json).toMatchObject({
    status: 401,
    message: expect.stringContaining('public-url'),
  });
  expect((await other.call('/_gatefold/mcp', { headers })).status).toBe(401);
  expect((await named.call('/_gatefold/mcp', { headers })).status).toBe(405);
  expect((await named.call('/_gatefold/services', { headers })).status).toBe(401);
});
