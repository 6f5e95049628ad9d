import { text } from 'node:stream/consumers';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import Provider from 'oidc-provider';
import { serve } from '../../support/http.js';

export const client = { 'client-id': 'portal', 'client-secret': 'a secret: +/=' };

const accounts = {
  ada: { name: 'Ada', roles: ['staff'] },
  bob: { name: 'Bob', roles: ['partner'] },
};

/** The provider's own pages load a font from the web. */
async function logIn(provider, request, response) {
  const { params } = await provider.interactionDetails(request, response);
  if (request.method === 'GET') {
    const form =
      '<form method="post"><input name="username"><input name="password"><button>Go</button></form>';
    return response.setHeader('Content-Type', 'text/html').end(form);
  }
  const accountId = new URLSearchParams(await text(request)).get('username');
  if (!accounts[accountId])
    return provider.interactionFinished(request, response, { error: 'access_denied' });
  const grant = new provider.Grant({ accountId, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  if (params.resource) grant.addResourceScope(params.resource, 'roles');
  await provider.interactionFinished(request, response, {
    login: { accountId },
    consent: { grantId: await grant.save() },
  });
}

/** Clients register themselves, and get a JWT for the resource that they name (RFC 7591 and 8707). */
const agentFeatures = {
  registration: { enabled: true },
  resourceIndicators: {
    useGrantedResource: () => true,
    getResourceServerInfo: () => ({ scope: 'roles', accessTokenFormat: 'jwt' }),
  },
};

/** A certified OpenID provider that demands PKCE. `allow(root)` registers a hub's callback. */
export async function startProvider({ forAgents = false } = {}) {
  const { privateKey } = await generateKeyPair('RS256', { extractable: true });
  const served = await serve((request, response) => {
    if (state.isDown) return response.writeHead(503).end();
    if (request.url.startsWith('/interaction/')) return logIn(provider, request, response);
    return provider.callback()(request, response);
  });
  const state = { isDown: false, tokenSeconds: 3600, renewals: 0 };
  const provider = new Provider(served.url, {
    clients: [
      {
        client_id: client['client-id'],
        client_secret: client['client-secret'],
        redirect_uris: ['http://127.0.0.1/unused'],
        grant_types: ['authorization_code', 'refresh_token'],
      },
    ],
    jwks: { keys: [{ ...(await exportJWK(privateKey)), kid: 'one' }] },
    cookies: { keys: ['for tests'] },
    claims: { profile: ['name'], roles: ['roles'] },
    features: { devInteractions: { enabled: false }, ...(forAgents && agentFeatures) },
    extraTokenClaims: (_, { accountId }) => accounts[accountId],
    pkce: { required: () => true },
    issueRefreshToken: () => true,
    rotateRefreshToken: true,
    ttl: {
      AccessToken: () => state.tokenSeconds,
      Grant: 600,
      IdToken: 600,
      Interaction: 600,
      RefreshToken: 600,
      Session: 600,
    },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...accounts[sub] }) }),
  });
  const grants = [];
  provider.on('refresh_token.saved', ({ grantId }) => grants.push(grantId));
  provider.on('refresh_token.consumed', () => state.renewals++);

  return Object.assign(state, {
    url: served.url,
    config: { 'gatefold.docs.oidc': { 'issuer-uri': served.url, ...client, 'allow-any-account': true } },
    allow: async (root) =>
      (await provider.Client.find(client['client-id'])).redirectUris.push(
        `${root}/_gatefold/sign-in/callback`,
      ),
    /** Whose opaque access token this is. */
    ownerOf: async (authorization) =>
      (await provider.AccessToken.find(authorization.replace('Bearer ', '')))?.accountId,
    endGrants: () => Promise.all(grants.splice(0).map((id) => provider.RefreshToken.revokeByGrantId(id))),
    token: (claims, key = privateKey) =>
      new SignJWT({
        iss: served.url,
        aud: client['client-id'],
        sub: 'tool',
        exp: Date.now() / 1000 + 600,
        ...claims,
      })
        .setProtectedHeader({ alg: 'RS256', kid: 'one' })
        .sign(key),
  });
}
