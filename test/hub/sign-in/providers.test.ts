import { serveStandIn, startWith } from './stand-in.js';

const staff = { roles: ['staff'] };
const start = async (habits, oidc = () => ({})) => {
  const provider = await serveStandIn(habits);
  return startWith(provider, oidc(provider), { 'gatefold.docs.audiences.staff.roles': 'staff' });
};
const refusalOf = async ({ call, bearer }, claims) =>
  (await call('/_gatefold/services', { headers: bearer(claims) })).json.message;

test('a provider that does not decode Basic credentials accepts ours', async () => {
  const { signIn } = await start();
  expect((await signIn(staff)).status).toBe(303);
});

test('the secret goes in the body if the settings or the metadata say so', async () => {
  const metadata = { token_endpoint_auth_methods_supported: ['client_secret_post'] };
  const hubs = [
    await start({ postOnly: true }, () => ({ 'client-authentication-method': 'client_secret_post' })),
    await start({ postOnly: true, metadata }),
    await start({ postOnly: true }),
  ];
  expect(await Promise.all(hubs.map(async ({ signIn }) => (await signIn(staff)).status))).toEqual([
    303, 303, 502,
  ]);
  expect(hubs[2].log()).toContain('client-authentication-method');
});

test("further parameters, such as Auth0's audience, go to the provider as they are written", async () => {
  const parameters = { audience: 'https://api.example.test/', access_type: 'offline' };
  const { signIn } = await start({}, () => ({ parameters }));
  expect((await signIn(staff)).asked).toMatchObject(parameters);
});

test('a token that is bound to a key is no bearer token', async () => {
  const hub = await start();
  for (const cnf of [{ jkt: 'thumbprint' }, { 'x5t#S256': 'thumbprint' }])
    expect(await refusalOf(hub, { ...staff, cnf })).toContain('cnf');
});

describe('the cause is named for', () => {
  test.each([
    ['HS256 tokens', { alg: 'HS256' }, /secret \(HS256\).*RS256/, 'HS256'],
    [
      'HS256 tokens that the metadata announces',
      { alg: 'HS256', metadata: { id_token_signing_alg_values_supported: ['HS256'] } },
      /secret \(HS256\).*RS256/,
      'HS256',
    ],
    ['a 1024-bit key', { bits: 1024 }, /only 1024 bits/, 'shorter than 2048 bits'],
  ])('%s', async (_, habits, logged, told) => {
    const hub = await start(habits);
    expect((await hub.signIn(staff)).status).toBe(502);
    expect(hub.log()).toMatch(logged);
    expect(await refusalOf(hub, staff)).toContain(told);
  });

  test.each(['/application/o/docs/', '/'])('an issuer at %s whose final slash is left out', async (path) => {
    const hub = await start({ path }, ({ issuer }) => ({ 'issuer-uri': issuer.slice(0, -1) }));
    await hub.seenBy(staff);
    expect(hub.log()).toContain(`${path}; set issuer-uri to exactly that (only the final slash differs)`);
  });
});
