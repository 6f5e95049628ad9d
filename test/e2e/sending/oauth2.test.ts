import { createHash } from 'node:crypto';
import { request } from 'node:http';
import { OAuth2Server } from 'oauth2-mock-server';
import { onCleanup } from '../../support/cleanup.js';
import { serve } from '../../support/http.js';
import { describeWith } from '../../support/needs.js';
import { answeringJson, documentOf, serveServices, showing } from './set-up.js';

const securedBy = (scheme, rest = {}) =>
  documentOf(
    { '/me': { get: {} } },
    { security: [{ login: ['read'] }], components: { securitySchemes: { login: scheme } }, ...rest },
  );
const withFlows = (flows, rest?) => securedBy({ type: 'oauth2', flows }, rest);

const claimsOf = ({ headers }) =>
  JSON.parse(Buffer.from(headers.authorization.split('.')[1], 'base64url').toString());

/** Mounts the gateway under `/outer` and tells it nothing, as a plain nginx location does. */
async function mountOutside(gatewayUrl) {
  const { url } = await serve((incoming, response) => {
    if (!incoming.url.startsWith('/outer/')) return response.writeHead(404).end();
    const { method, headers } = incoming;
    const relay = (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers));
    incoming.pipe(
      request(gatewayUrl + incoming.url.slice('/outer'.length), { method, headers }, relay).on('error', () =>
        response.destroy(),
      ),
    );
  });
  return `${url}/outer`;
}

describeWith('chromium', 'OAuth2', () => {
  const provider = new OAuth2Server();
  const [authorizations, exchanges] = [[], []];
  let hub, root;

  beforeAll(async () => {
    await provider.issuer.keys.generate('ES256');
    await provider.start(0, '127.0.0.1');
    onCleanup(() => provider.stop());
    const issuer = (provider.issuer.url = `http://127.0.0.1:${provider.address().port}`);
    provider.service.on('beforeAuthorizeRedirect', (_redirect, { query }) =>
      authorizations.push({ ...query }),
    );
    provider.service.on('beforeResponse', (_response, { url, body, headers }) =>
      exchanges.push({ url, body: { ...body }, authorization: headers.authorization }),
    );

    const urls = {
      authorizationUrl: `${issuer}/authorize`,
      tokenUrl: `${issuer}/token`,
      scopes: { read: '', write: '' },
    };
    const documents = {
      shop: withFlows({ authorizationCode: urls, password: urls, clientCredentials: urls, implicit: urls }),
      openid: securedBy({
        type: 'openIdConnect',
        openIdConnectUrl: `${issuer}/.well-known/openid-configuration`,
      }),
      relative: withFlows(
        { clientCredentials: { tokenUrl: 'oauth/token' } },
        { servers: [{ url: 'http://accounts.internal:8080/v1' }] },
      ),
      hostile: withFlows({ implicit: { authorizationUrl: 'javascript:opener.document.title="run"' } }),
    };
    hub = await serveServices(documents, {
      answers: { '/v1/oauth/token': answeringJson({ access_token: 'own-token' }) },
    });
    root = await mountOutside(hub.url);
  });

  async function begin(service, flow, fields = {}) {
    const portal = await hub.open(service, 'GET /me', { root });
    await portal.click('Authorize');
    if (flow) await portal.dialog.getByRole('tab', { name: flow }).click();
    for (const [label, text] of Object.entries({ 'Client ID': 'portal', ...fields }))
      await portal.field(label, portal.dialog).fill(text);
    return portal;
  }

  async function finish({ dialog, click, send, errors }) {
    await click('Get a token');
    await showing(dialog, /^Set$/);
    await click('Done');
    const received = await send();
    expect(errors).toEqual([]);
    return received;
  }

  test('the code flow uses PKCE, a callback beside the page, and a form body', async () => {
    const portal = await begin('shop', 'Code with PKCE');
    // A page on plain HTTP has no crypto.subtle.
    await portal.page.evaluate(() => delete Crypto.prototype.subtle);
    expect(claimsOf(await finish(portal)).iss).toBe(provider.issuer.url);
    const callback = `${root}/_gatefold/oauth2-callback.html`;
    const { url, body } = exchanges.at(-1);
    expect({ url, ...body }).toMatchObject({
      url: '/token',
      grant_type: 'authorization_code',
      client_id: 'portal',
      redirect_uri: callback,
    });
    expect(authorizations.at(-1)).toMatchObject({
      redirect_uri: callback,
      scope: 'read',
      code_challenge_method: 'S256',
      code_challenge: createHash('sha256').update(body.code_verifier).digest('base64url'),
    });
  });

  test('the password flow does not store the password', async () => {
    const portal = await begin('shop', 'Password', { Username: 'ada', Password: 'p&ss-word' });
    expect(claimsOf(await finish(portal)).sub).toBe('ada');
    expect(exchanges.at(-1).body).toMatchObject({ grant_type: 'password', password: 'p&ss-word' });
    expect(await portal.page.evaluate(() => JSON.stringify([sessionStorage, localStorage]))).not.toContain(
      'ss-word',
    );
  });

  test('the client credentials flow sends the secret as Basic, with the chosen scopes', async () => {
    const portal = await begin('shop', 'Client credentials', { 'Client secret': 's3', Scopes: 'read write' });
    expect(claimsOf(await finish(portal)).scope).toBe('read write');
    expect(exchanges.at(-1).authorization).toBe(`Basic ${btoa('portal:s3')}`);
  });

  test('the implicit flow takes the token from the fragment', async () => {
    provider.service.once('beforeAuthorizeRedirect', ({ url }, { query }) => {
      Object.assign(url, { search: '', hash: `access_token=from-fragment&state=${query.state}` });
    });
    expect((await finish(await begin('shop', 'Implicit'))).headers.authorization).toBe(
      'Bearer from-fragment',
    );
  });

  test('OpenID Connect finds its URLs by discovery', async () => {
    expect(claimsOf(await finish(await begin('openid'))).iss).toBe(provider.issuer.url);
    expect(authorizations.at(-1).scope).toBe('openid read');
  });

  test("a relative token URL is resolved against the service's server, mapped through the route, and can be replaced", async () => {
    const portal = await begin('relative');
    const tokenUrl = portal.field('Token URL', portal.dialog);
    expect(await tokenUrl.inputValue()).toBe(`${root}/relative/v1/oauth/token`);
    expect((await finish(portal)).headers.authorization).toBe('Bearer own-token');

    await portal.click('Authorize');
    await portal.click('Clear');
    await tokenUrl.fill(`${provider.issuer.url}/token`);
    expect(claimsOf(await finish(portal)).iss).toBe(provider.issuer.url);
  });

  test("the provider's refusals are shown as text, at the callback and at the exchange", async () => {
    const { dialog, click } = await begin('shop', 'Code with PKCE');
    provider.service.once('beforeAuthorizeRedirect', ({ url }) => {
      url.searchParams.delete('code');
      url.search += '&error=access_denied&error_description=<b>No</b>';
    });
    await click('Get a token');
    await showing(dialog.getByRole('alert'), 'access_denied: <b>No</b>');

    provider.service.once('beforeResponse', (response) =>
      Object.assign(response, { statusCode: 401, body: { error: 'invalid_client' } }),
    );
    await click('Get a token');
    await showing(dialog.getByRole('alert'), 'The provider answered 401. invalid_client');
  });

  test('an answer with another state is ignored', async () => {
    const { context, dialog, click } = await begin('shop', 'Code with PKCE');
    const count = exchanges.length;
    provider.service.once('beforeAuthorizeRedirect', ({ url }) => url.searchParams.set('state', 'forged'));
    const [popup] = await Promise.all([context.waitForEvent('page'), click('Get a token')]);
    await popup.waitForURL(/oauth2-callback\.html$/);
    await showing(dialog, 'Waiting for the provider');
    await click('Cancel');
    expect(exchanges).toHaveLength(count);
  });

  test('the wait ends when the sign-in window is closed', async () => {
    const { context, dialog, click } = await begin('shop', 'Code with PKCE');
    provider.service.once('beforeAuthorizeRedirect', ({ url }) => url.searchParams.set('state', 'forged'));
    const [popup] = await Promise.all([context.waitForEvent('page'), click('Get a token')]);
    await popup.waitForURL(/oauth2-callback\.html$/);
    await popup.close();
    await showing(dialog, 'If the sign-in window is closed, try again');
    expect(await dialog.getByText('Waiting for the provider').count()).toBe(0);
  });

  test('an authorization URL that is a script is refused', async () => {
    const { page, dialog, click } = await begin('hostile');
    await click('Get a token');
    await showing(dialog.getByRole('alert'), 'is not an http or https address');
    expect(await page.title()).not.toBe('run');
  });
});
