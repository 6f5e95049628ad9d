import { parseJson } from '../../../src/openapi/json.js';
import { bestAlternative, slotOf, standingPairs } from '../../../src/portal/auth/credentials.js';
import {
  answerFields,
  challengeOf,
  resolveAuthUrl,
  tokenFrom,
  tokenRequest,
} from '../../../src/portal/auth/oauth2-requests.js';
import { tokenSources } from '../../../src/portal/auth/token-sources.js';

const bearer = { name: 'jwt', type: 'http', scheme: 'bearer' };
const basic = { name: 'login', type: 'http', scheme: 'basic' };
const key = { name: 'key', type: 'apiKey', in: 'query', parameterName: 'k' };
const inHeader = { name: 'token', type: 'apiKey', in: 'header', parameterName: 'Authorization' };

const entered = (scheme, secret, rest = {}) => ({
  owner: 'shop',
  scheme: scheme.name,
  slot: slotOf(scheme),
  secret,
  isShared: false,
  ...rest,
});

function sent(alternatives, all, defaults = []) {
  const security = alternatives.map((schemes) =>
    schemes.map((scheme) => ({ name: scheme.name, scopes: [], scheme })),
  );
  return standingPairs(bestAlternative(security, all, 'shop'), defaults, 'shop').map(({ value }) => value);
}

test('the first alternative that is fully met is sent, and no other', () => {
  const all = [entered(key, 'K'), entered(bearer, 'T')];
  expect(sent([[], [basic, key], [bearer], [key]], all)).toEqual(['Bearer T']);
  expect(sent([[bearer, key]], all)).toEqual(['Bearer T', 'K']);
  expect(sent([], all)).toEqual([]);
});

test('a token that was pasted with its scheme is not prefixed twice', () => {
  expect(sent([[bearer]], [entered(bearer, ' bearer T\n')])).toEqual(['Bearer T']);
});

test('Basic is encoded as UTF-8', () => {
  expect(sent([[basic]], [entered(basic, '密码', { username: 'zoë' })])).toEqual([
    `Basic ${Buffer.from('zoë:密码').toString('base64')}`,
  ]);
});

test("another service's credential counts only if it is shared and travels the same way", () => {
  const other = { owner: 'blog', scheme: 'other name' };
  expect(sent([[bearer]], [entered(bearer, 'T', { owner: 'blog' })])).toEqual([]);
  expect(sent([[bearer]], [entered(bearer, 'T', { ...other, isShared: true })])).toEqual(['Bearer T']);
  expect(sent([[bearer]], [entered(key, 'K', { ...other, scheme: 'jwt', isShared: true })])).toEqual([]);
  expect(
    sent([[bearer]], [entered(bearer, 'own'), entered(bearer, 'T', { ...other, isShared: true })]),
  ).toEqual(['Bearer own']);
});

test.each([
  [bearer, 'T', inHeader, ['Bearer T']],
  [inHeader, 'Bearer T', bearer, ['Bearer T']],
  [inHeader, 'T', bearer, ['Bearer T']],
  [inHeader, 'T', inHeader, ['T']],
  [inHeader, 'Basic QQ==', bearer, []],
  [basic, 'password', inHeader, []],
])('a shared token crosses between bearer and an Authorization key: case %#', (from, secret, to, values) => {
  expect(sent([[to]], [entered(from, secret, { owner: 'blog', isShared: true })])).toEqual(values);
});

test("a service's own default header comes after a shared credential, and so replaces it", () => {
  const defaults = [{ owner: 'shop', isShared: false, in: 'header', name: 'Authorization', value: 'own' }];
  expect(sent([[bearer]], [entered(bearer, 'T', { owner: 'blog', isShared: true })], defaults)).toEqual([
    'Bearer T',
    'own',
  ]);
});

test("the PKCE challenge is that of RFC 7636's example", () => {
  expect(challengeOf('dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk')).toBe(
    'E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM',
  );
});

test.each([
  ['/shop/oauth/token', 'https://gateway.test/outer/shop/oauth/token'],
  ['oauth/token', 'https://gateway.test/outer/shop/v1/oauth/token'],
  ['../token', 'https://gateway.test/outer/shop/token'],
  ['//id.test/token', 'https://id.test/token'],
  [' javascript:alert(1)', undefined],
  ['http://', undefined],
  ['', undefined],
])('the OAuth2 URL "%s" resolves to %s', (url, expected) => {
  expect(resolveAuthUrl(url, 'https://gateway.test/outer/', '/shop/v1')).toBe(expected);
});

test("a client's secret goes in a Basic header, or in the body on request", () => {
  const [client, grant] = [
    { id: 'a:b', secret: 's+t' },
    { grant_type: 'client_credentials', scope: '' },
  ];
  const byDefault = tokenRequest(client, grant);
  expect(new Map(byDefault.headers).get('Authorization')).toBe(`Basic ${btoa('a%3Ab:s%2Bt')}`);
  expect(byDefault.body).toBe('grant_type=client_credentials');
  const inBody = tokenRequest({ ...client, secretIn: 'body' }, grant);
  expect(new Map(inBody.headers).has('Authorization')).toBe(false);
  expect(inBody.body).toBe('grant_type=client_credentials&client_id=a%3Ab&client_secret=s%2Bt');
});

test('a token is found inside a response envelope', () => {
  expect(tokenFrom(answerFields('{"code":0,"data":{"access_token":"T"}}'))).toEqual({ secret: 'T' });
  expect(tokenFrom(answerFields('<html>'))).toBeUndefined();
});

test("a login reply's likeliest token is offered first", () => {
  const body = parseJson('{"id":9007199254740993,"data":{"refreshToken":"R","accessToken":"A"}}');
  expect(
    tokenSources(body, [
      ['date', 'today'],
      ['x-pass', 'P'],
    ]).map(({ place, value }) => `${place} ${value}`),
  ).toEqual(['data.accessToken A', 'data.refreshToken R', 'id 9007199254740993', 'Header x-pass P']);
});
