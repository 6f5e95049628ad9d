import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { serve } from '../../support/http.js';

export const jwtKey = 'spring.security.oauth2.resourceserver.jwt';
export const bearer = (token) => ({ authorization: `Bearer ${token}` });
export const inSeconds = (seconds) => Math.floor(Date.now() / 1000) + seconds;

export async function newKey(kid, alg = 'RS256') {
  const { privateKey, publicKey } = await generateKeyPair(alg, { extractable: true });
  return { kid, alg, privateKey, publicKey, jwk: { ...(await exportJWK(publicKey)), kid, use: 'sig' } };
}

/** Publishes metadata and `keys` as an OpenID provider does, unless `isDown` is set, and signs tokens. */
export async function serveProvider() {
  const provider = { keys: [await newKey('first')], isDown: false, fetches: 0 };
  const { url } = await serve((request, response) => {
    const answers = {
      '/realms/shop/.well-known/openid-configuration': {
        issuer: provider.issuer,
        jwks_uri: provider.jwkSetUri,
      },
      '/keys': { keys: provider.keys.map(({ jwk }) => jwk) },
    };
    if (request.url === '/keys') provider.fetches++;
    const status = provider.isDown ? 502 : answers[request.url] ? 200 : 404;
    response
      .writeHead(status, { 'content-type': 'application/json' })
      .end(JSON.stringify(answers[request.url]));
  });
  const claimsWith = (claims) => ({
    iss: provider.issuer,
    aud: 'shop-api',
    sub: 'ada',
    exp: inSeconds(3600),
    ...claims,
  });
  const sign = (claims, { alg, kid, privateKey, typ } = provider.keys[0]) =>
    new SignJWT(claimsWith(claims)).setProtectedHeader({ alg, kid, typ }).sign(privateKey);
  return Object.assign(provider, {
    issuer: `${url}/realms/shop`,
    jwkSetUri: `${url}/keys`,
    claimsWith,
    sign,
  });
}
