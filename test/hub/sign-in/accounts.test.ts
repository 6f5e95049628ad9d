import { readFileSync, writeFileSync } from 'node:fs';
import { tempFolder } from '../../support/cleanup.js';
import { until } from '../../support/until.js';
import { serveStandIn, startWith } from './stand-in.js';

const staffOnly = { 'gatefold.docs.audiences.staff.roles': 'staff' };
const [sees, seesNothing, isRefused] = [
  [['shop'], ['shop']],
  [[], []],
  [401, 403],
];

let provider;
beforeAll(async () => {
  provider = await serveStandIn();
});

describe('start-up', () => {
  test.each([
    ['nothing that says who may read', {}, /Every account at .* would see all.*allow-any-account/],
    ['a rule that anyone can meet', { require: { email_verified: true } }, /Every account/],
    ['a rule with no value', { require: { hd: '' } }, /require\.hd/],
    ['a rule beside allow-any-account', { require: { hd: 'a.test' }, 'allow-any-account': true }, /Keep one/],
    [
      'a parameter that Gatefold sets',
      { 'allow-any-account': true, parameters: { state: 'a' } },
      /state is Gatefold's/,
    ],
  ])('is stopped by %s', async (_, oidc, message) => {
    await expect(startWith(provider, oidc)).rejects.toThrow(message);
  });

  test('goes ahead with allow-any-account', async () => {
    const { seenBy } = await startWith(provider, { 'allow-any-account': true });
    expect(await seenBy({})).toEqual(sees);
  });
});

describe('a required claim', () => {
  test("holds in browsers and for bearer tokens, as Google's hd does", async () => {
    const { seenBy } = await startWith(provider, { require: { hd: ['a.test', 'b.test'], groups: 'docs' } });
    expect(await seenBy({ hd: 'b.test', groups: ['all', 'docs'] })).toEqual(sees);
    for (const claims of [
      { hd: 'c.test', groups: ['docs'] },
      { email: 'ada@a.test', groups: ['docs'] },
      { hd: 'a.test' },
      { hd: 'a.test', groups: 'no docs' },
    ])
      expect([claims, await seenBy(claims)]).toEqual([claims, isRefused]);
  });

  test('email counts only if the provider has verified it', async () => {
    const { seenBy } = await startWith(provider, { require: { email: ['*@work.test', 'bob@b.test'] } });
    for (const [email, verified, expected] of [
      ['Ada@Work.test', true, sees],
      ['bob@b.test', 'true', sees],
      ['ada@work.test', false, isRefused],
      ['ada@work.test', undefined, isRefused],
      ['eve@b.test', true, isRefused],
      ['eve@not-work.test', true, isRefused],
      ['eve@work.test@b.test', true, isRefused],
      ['eve@wor\u212A.test', true, isRefused],
    ])
      expect([email, await seenBy({ email, email_verified: verified })]).toEqual([email, expected]);
  });

  test('that is not met is named, and the next try lets the reader choose another account', async () => {
    const { signIn, log } = await startWith(provider, { require: { hd: 'a.test' } });
    const { status, text, cookie } = await signIn({});
    expect([status, text]).toEqual([403, expect.stringContaining('it has no hd claim')]);
    expect(log()).toContain('A sign-in was refused');
    expect((await signIn({ hd: 'a.test' }, cookie)).asked.prompt).toBe('login');
  });

  test('ends the sessions that were not checked against it', async () => {
    const { file, signIn, seenWith } = await startWith(provider, { require: { hd: 'a.test' } });
    const { cookie } = await signIn({ hd: 'a.test' });
    writeFileSync(file, readFileSync(file, 'utf8').replace('"a.test"', '"b.test"'));
    await until(async () => (await seenWith({ cookie })) === 401);
  });
});

describe('roles', () => {
  const zitadel = 'urn:zitadel:iam:org:project:roles';
  let hub;
  beforeAll(async () => {
    hub = await startWith(provider, { 'roles-claim': ['roles', zitadel, 'scope'] }, staffOnly);
  });

  test.each([
    ["an object's keys, as from Zitadel", { [zitadel]: { staff: { 2019: 'acme.zitadel.test' } } }, sees],
    [
      'objects with a name, as from Casdoor',
      { roles: [{ owner: 'acme', name: 'staff', isEnabled: true }] },
      sees,
    ],
    ['one text', { roles: 'staff' }, sees],
    ['scopes', { scope: 'openid staff' }, sees],
    ['a text with spaces', { roles: 'Former staff' }, seesNothing],
    ['a key that is switched off', { roles: { staff: false } }, seesNothing],
    ['a role that is switched off', { roles: [{ name: 'staff', isEnabled: false }] }, seesNothing],
    ["another role's field", { roles: [{ name: 'guest', staff: {} }] }, seesNothing],
  ])('are read from %s', async (_, claims, expected) => {
    expect(await hub.seenBy(claims)).toEqual(expected);
  });

  test('that Entra leaves out for a groups overage are named as the cause', async () => {
    const { signIn, bearer, call } = await startWith(provider, { 'roles-claim': 'groups' }, staffOnly);
    const claims = { _claim_names: { groups: 'src1' }, _claim_sources: { src1: { endpoint: 'unused' } } };
    expect((await signIn(claims)).text).toContain('groups overage');
    expect((await call('/_gatefold/services', { headers: bearer(claims) })).json.message).toContain(
      'groups overage',
    );
  });

  test('are needed for the further paths that the login guards, if only audiences say who may read', async () => {
    const knife4j = { enable: true, username: 'docs', password: 'secret', include: '/shop/console.*' };
    const { call, bearer } = await startWith(
      provider,
      {},
      { ...staffOnly, 'knife4j.gateway.basic': knife4j },
    );
    const statusOf = async (roles) => (await call('/shop/console', { headers: bearer({ roles }) })).status;
    expect([await statusOf(['staff']), await statusOf([])]).toEqual([200, 403]);
  });

  test("are needed for the team's home page too", async () => {
    const home = `${tempFolder({ 'home.md': '# Ours' })}/home.md`;
    const { call, bearer } = await startWith(provider, {}, { ...staffOnly, 'gatefold.docs.home': home });
    const statusOf = async (roles) => (await call('/_gatefold/home', { headers: bearer({ roles }) })).status;
    expect([await statusOf(['staff']), await statusOf([])]).toEqual([200, 403]);
  });
});
