import { createHmac, generateKeyPairSync, sign } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { route, startHub } from '../../catalog/hub.js';
import { serveService, swagger } from '../../catalog/services.js';
import { serve } from '../../support/http.js';

/** Shaped as Google's are. */
export const client = { 'client-id': '12-ab.apps.example.test', 'client-secret': 'GOCSPX-a_b.c' };

const keys = {};
const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');

/**
 * A provider with the habits of real ones. Like Google and GitLab, it does not decode Basic credentials.
 * It signs by hand, since libraries refuse a short key.
 */
export async function serveStandIn({
  alg = 'RS256',
  bits = 2048,
  path = '',
  postOnly = false,
  metadata,
} = {}) {
  const { privateKey, publicKey } = (keys[bits] ??= generateKeyPairSync('rsa', { modulusLength: bits }));
  const codes = new Map();

  function token(claims) {
    const now = Math.floor(Date.now() / 1000);
    const all = { iss: issuer, aud: client['client-id'], sub: 'ada', iat: now, exp: now + 600, ...claims };
    const signed = `${encode({ alg, kid: 'one' })}.${encode(all)}`;
    const signature =
      alg === 'HS256'
        ? createHmac('sha256', client['client-secret']).update(signed).digest()
        : sign('sha256', Buffer.from(signed), privateKey);
    return `${signed}.${signature.toString('base64url')}`;
  }

  const { url } = await serve(async (request, response) => {
    const answer = (body, status = 200) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    if (request.url === '/keys')
      return answer({ keys: [{ ...publicKey.export({ format: 'jwk' }), kid: 'one' }] });
    if (request.url !== '/token') {
      const endpoints = {
        authorization_endpoint: `${url}/auth`,
        token_endpoint: `${url}/token`,
        jwks_uri: `${url}/keys`,
      };
      return answer({ issuer, ...endpoints, ...metadata });
    }
    const form = new URLSearchParams(await text(request));
    const { authorization } = request.headers;
    const pair = authorization
      ? atob(authorization.slice(6))
      : `${form.get('client_id')}:${form.get('client_secret')}`;
    if (pair !== Object.values(client).join(':') || (postOnly && authorization))
      return answer({ error: 'invalid_client' }, 401);
    answer({ access_token: 'opaque', token_type: 'Bearer', id_token: token(codes.get(form.get('code'))) });
  });
  const issuer = url + path;
  return { issuer, token, codes };
}

/** A hub with the service `shop`. `oidc` adds to the settings under `gatefold.docs.oidc`. */
export async function startWith(provider, oidc, config, options) {
  const shop = await serveService({ '/v2/api-docs': swagger() });
  const settings = { 'issuer-uri': provider.issuer, ...client, ...oidc };
  const hub = await startHub([route('shop', shop)], { 'gatefold.docs.oidc': settings, ...config }, options);
  const cookiesOf = ({ headers }) => (headers['set-cookie'] ?? []).map((each) => each.split(';')[0]);

  /** The ids of the services that a request sees, or the status of its refusal. */
  async function seenWith(headers) {
    const { status, json } = await hub.call('/_gatefold/services', { headers });
    return status === 200 ? json.map(({ id }) => id) : status;
  }

  /** Goes to the provider and back as a browser does, for an account with these claims. */
  async function signIn(claims, cookie = '') {
    const begun = await hub.call('/_gatefold/sign-in', {
      method: 'POST',
      headers: { 'Content-Type': 'application/json', cookie },
      body: JSON.stringify({ root: `${hub.url}/`, next: '' }),
    });
    if (begun.status !== 200) return begun;
    const asked = Object.fromEntries(new URL(begun.json.location).searchParams);
    provider.codes.set(asked.state, { nonce: asked.nonce, ...claims });
    const back = await hub.call(`/_gatefold/sign-in/callback?code=${asked.state}&state=${asked.state}`, {
      headers: { cookie: cookiesOf(begun) },
    });
    const session = cookiesOf(back).find((each) => each.startsWith('gatefold-session')) ?? '';
    return { status: back.status, text: back.text, asked, cookie: session };
  }

  const bearer = (claims) => ({ Authorization: `Bearer ${provider.token(claims)}` });
  /** What an account sees in a browser, and with a bearer token. */
  const seenBy = async (claims) => [
    await seenWith({ cookie: (await signIn(claims)).cookie ?? '' }),
    await seenWith(bearer(claims)),
  ];
  return { ...hub, signIn, bearer, seenWith, seenBy, log: () => hub.logs.map(({ msg }) => msg).join('\n') };
}
