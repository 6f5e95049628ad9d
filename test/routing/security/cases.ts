import { exportSPKI, UnsecuredJWT } from 'jose';
import { call } from '../../support/http.js';
import { bearer, inSeconds, jwtKey, newKey } from './provider.js';

/** The same rules as in interop/jwt-gateway. */
export const rules = [
  { paths: ['/public/**'], access: 'permit' },
  { paths: ['/closed/**'], access: 'deny' },
  { paths: ['/orders/**'], methods: ['POST'], scopes: ['write', 'all'] },
];

export const sharedConfig = (provider, service) => ({
  [jwtKey]: { 'issuer-uri': provider.issuer, audiences: 'shop-api' },
  'spring.cloud.gateway.server.webflux.routes': [
    { id: 'all', uri: service.url, predicates: ['Path=/public/**,/closed/**,/orders/**'] },
  ],
});

const invalid = '401 Bearer invalid_token';

/** What Spring Security answers, which the interop suite confirms. Each is a status, a challenge and its error. */
export const expected = {
  valid: '200',
  'valid, with the scheme in lower case': '200',
  'valid, for several audiences': '200',
  'valid, with no expiry': '200',
  'expired within the allowance': '200',
  expired: invalid,
  'not valid yet': invalid,
  'wrongly signed': invalid,
  'signed with an unknown key': invalid,
  'signed with the public key as a secret': invalid,
  'with changed claims': invalid,
  'of the wrong issuer': invalid,
  'for the wrong audience': invalid,
  'for no audience': invalid,
  'of another type': invalid,
  unsigned: invalid,
  'not a JWT': invalid,
  empty: invalid,
  none: '401 Bearer',
  'Basic in its place': '401 Bearer',
  'in the query': '401 Bearer',
  'none, on a permitted path': '200',
  'expired, on a permitted path': invalid,
  'none, on a denied path': '401 Bearer',
  'valid, on a denied path': '403 Bearer insufficient_scope',
  'without the scope': '403 Bearer insufficient_scope',
  'with one of the scopes': '200',
  'with the scope in scp': '200',
  'none, where no route is': '401 Bearer',
  'valid, where no route is': '404',
};

/** Sends every case to a gateway, and gives its answers in the form of `expected`. */
export async function answersOf(url, provider) {
  const { sign } = provider;
  const valid = await sign();
  const expired = await sign({ exp: inSeconds(-120) });
  const stranger = await newKey('first');
  const publicKeyText = new TextEncoder().encode(await exportSPKI(provider.keys[0].publicKey));
  const otherClaims = (await sign({ sub: 'root' })).split('.')[1];

  async function ask(token, path = '/orders/7', method = 'GET') {
    const { status, headers } = await call(url, path, {
      method,
      headers: typeof token === 'string' ? bearer(token) : token,
    });
    const challenge = /^(\w+)(?:.* error="(\w+)")?/.exec(headers['www-authenticate'] ?? '')?.slice(1) ?? [];
    return [status, ...challenge].filter(Boolean).join(' ');
  }

  return {
    valid: await ask(valid),
    'valid, with the scheme in lower case': await ask({ authorization: `bearer ${valid}` }),
    'valid, for several audiences': await ask(await sign({ aud: ['other', 'shop-api'] })),
    'valid, with no expiry': await ask(await sign({ exp: undefined })),
    'expired within the allowance': await ask(await sign({ exp: inSeconds(-1) })),
    expired: await ask(expired),
    'not valid yet': await ask(await sign({ nbf: inSeconds(600) })),
    'wrongly signed': await ask(await sign({}, stranger)),
    'signed with an unknown key': await ask(await sign({}, { ...stranger, kid: 'unknown' })),
    'signed with the public key as a secret': await ask(
      await sign({}, { alg: 'HS256', kid: 'first', privateKey: publicKeyText }),
    ),
    'with changed claims': await ask(valid.split('.').with(1, otherClaims).join('.')),
    'of the wrong issuer': await ask(await sign({ iss: `${provider.issuer}/other` })),
    'for the wrong audience': await ask(await sign({ aud: 'other' })),
    'for no audience': await ask(await sign({ aud: undefined })),
    'of another type': await ask(await sign({}, { ...provider.keys[0], typ: 'logout+jwt' })),
    unsigned: await ask(new UnsecuredJWT(provider.claimsWith()).encode()),
    'not a JWT': await ask('a"b'),
    empty: await ask(''),
    none: await ask({}),
    'Basic in its place': await ask({ authorization: 'Basic YTpi' }),
    'in the query': await ask({}, `/orders/7?access_token=${valid}`),
    'none, on a permitted path': await ask({}, '/public/a'),
    'expired, on a permitted path': await ask(expired, '/public/a'),
    'none, on a denied path': await ask({}, '/closed/a'),
    'valid, on a denied path': await ask(valid, '/closed/a'),
    'without the scope': await ask(await sign({ scope: 'read writer' }), '/orders', 'POST'),
    'with one of the scopes': await ask(await sign({ scope: 'read write' }), '/orders', 'POST'),
    'with the scope in scp': await ask(await sign({ scp: ['all'] }), '/orders', 'POST'),
    'none, where no route is': await ask({}, '/nothing'),
    'valid, where no route is': await ask(valid, '/nothing'),
  };
}
