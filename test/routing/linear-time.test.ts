import fc from 'fast-check';
import { javaRegex, translateJavaRegex } from '../../src/config/java-regex.js';
import { longestQuickText } from '../../src/core/regex/backtracking.js';
import { parseRegex } from '../../src/core/regex/syntax.js';
import { matchWildcards } from '../../src/config/patterns/segment-pattern.js';
import { withRoutes } from '../support/gateway.js';
import { serveEcho } from '../support/http.js';
import { startRouter } from './set-up.js';

const seeded = { seed: 20_260_101, numRuns: 1000 };
const nativeRegex = (source, flags = 'u') => new RegExp(translateJavaRegex(source), flags);
const quickLength = (source) => longestQuickText(parseRegex(nativeRegex(source).source));

// A backtracking engine would not finish any of these requests within the life of the machine.
test('texts that nearly match a costly pattern are answered, and those that match still do', async () => {
  const service = await serveEcho();
  const route = (predicate, ...filters) => ({
    id: predicate,
    uri: service.url,
    predicates: [predicate],
    filters,
  });
  const gateway = await startRouter(
    withRoutes([
      route('Path=/files/{a}-{b}-{c}-{d}-{e}.zip', 'SetPath=/{a}/{b}/{e}'),
      route('Path=/some/*-*-*?-*-*.zip'),
      route('Path=/own/{id:(a+)+b}', 'SetPath=/{id}'),
      route('Host=**.a.**.a.**.a.**.a.**.{zone}.org', 'SetPath=/{zone}'),
      route('Header=X-Name, (\\w+\\s?)*'),
      route('Query=q, (a|aa)+b'),
      route('Cookie=c, (.*a){12}b'),
      route('Path=/rewrite/**', 'RewritePath=/(?<run>(?:a+)+)b, /$\\{run}'),
      route('Path=/many/**', 'RewritePath=x.*y|x, z'),
    ]),
  );
  const many = (text) => text.repeat(12_000 / text.length);
  const outcome = async (path, headers) => {
    const { status, json } = await gateway.call(path, { headers });
    return json.url ?? status;
  };

  expect([
    await outcome(`/files/${many('-')}`),
    await outcome(`/some/${many('-')}`),
    await outcome(`/own/${many('a')}`),
    await outcome('/', { host: `${many('a.')}com` }),
    await outcome('/', { 'x-name': `${many('a')}!` }),
    await outcome(`/?q=${many('a')}`),
    await outcome('/', { cookie: `c=${many('a')}` }),
    await outcome(`/rewrite/${many('a')}`),
    await outcome(`/many/${many('x')}`),
  ]).toEqual([404, 404, 404, 404, 404, 404, 404, `/rewrite/${many('a')}`, 414]);
  expect([
    await outcome('/files/my-app-1-2-3-arm.zip'),
    await outcome(`/own/${many('a')}b`),
    await outcome('/', { host: `${'a.'.repeat(100)}eu.org` }),
    await outcome('/', { 'x-name': many('ab ').trim() }),
    await outcome(`/rewrite/${many('a')}b/c`),
  ]).toEqual(['/my-app/1/arm', `/${many('a')}b`, '/eu', '/', `/rewrite/${many('a')}/c`]);
  expect(gateway.logs.filter(({ code }) => code === 'slow-regex')).toEqual([]);
});

test.each([
  '/red/?(?<segment>.*)',
  '/v3/api-docs/(?<path>.*)',
  '/api(?<rest>/?.*)',
  '^/api/(.*)$',
  '^(/[^/]+)*$',
  '^\\d+\\.\\d+\\.\\d+\\.\\d+$',
  '^(10\\..*|192\\.168\\..*|127\\.0\\.0\\.1)$',
  '^(?!.*admin).*$',
  '^((?!admin).)*$',
  '/api/(?!internal)(.*)',
])("%s stays on JavaScript's engine for every text", (source) => {
  expect(javaRegex(source).constructor).toBe(RegExp);
});

test.each([
  ['/(.*)/api-docs', 128, 1000],
  ['password=[^&]+&', 128, 1000],
  ['^.*a.*a.*b$', 0, 32],
  ['^(a+)+$', 0, 16],
  ['^(a|a)*$', 0, 16],
  ['^(a*)*$', 0, 16],
  ['^(a|a){40}$', 0, 16],
  ['^(\\p{L}|\\p{IsHan})*$', 0, 16],
  ['^(?=(a+)+$)', 0, 16],
  ['(?<=^(a+)+)b', 0, 16],
])("%s stays on JavaScript's engine up to between %d and %d characters", (source, least, most) => {
  expect(quickLength(source)).toBeGreaterThanOrEqual(least);
  expect(quickLength(source)).toBeLessThanOrEqual(most);
});

test('a costly regex that no linear engine runs is warned of, wherever it stands', async () => {
  const slow = '(?!x)(a+)+b';
  const predicates = [
    `Path=/{id:${slow}}`,
    `Host={id:${slow}}.org`,
    `Header=A, ${slow}`,
    `Query=a, ${slow}`,
    `Cookie=a, ${slow}`,
  ];
  const filters = [`RewritePath=${slow}, /`, `RewriteResponseHeader=A, ${slow}, b`];
  const { logs } = await startRouter(
    withRoutes([{ id: 'slow', uri: 'no://op', predicates, filters }], { 'trusted-proxies': slow }),
  );

  const warned = logs
    .filter(({ code }) => code === 'slow-regex')
    .map(({ msg }) => /([\w-]+): the regex/.exec(msg)[1]);
  expect(warned).toEqual([
    ...[...predicates, ...filters].map((each) => each.split('=')[0]),
    'trusted-proxies',
  ]);
});

test('both engines give the same replacements', () => {
  const atom = fc.constantFrom(
    'a',
    '/',
    '.',
    '\\d',
    '[^/]',
    '[a-c\\s]',
    '\\p{Punct}',
    '\\p{IsHan}',
    '\\P{L}',
    '\\h',
    '😀',
    '(?i:b)',
    '(?s:.)',
    '\\W',
  );
  const item = fc
    .tuple(atom, fc.constantFrom('', '*', '+', '?', '*?', '{1,2}'))
    .map((parts) => parts.join(''));
  const run = fc.array(item, { minLength: 1, maxLength: 3 }).map((items) => items.join(''));
  // The branch that never matches makes the pattern costly, and the padding makes the text long.
  const source = fc
    .tuple(run, run, run, fc.constantFrom('', '$', '\\b'))
    .map(([a, b, c, end]) => `(?<first>${a})(?:(${b})|${c})${end}|(?:z+)+z{40}`);
  const text = fc.string({ unit: fc.constantFrom('a', 'B', '/', '1', ' ', '中', '😀', '\n'), maxLength: 12 });
  fc.assert(
    fc.property(source, text, (pattern, start) => {
      const padded = `${start}${'-'.repeat(20)}`;
      const replaced = (regex) => padded.replace(regex, '<$<first>|$2>');

      expect(quickLength(pattern)).toBeLessThan(padded.length);
      expect(replaced(javaRegex(pattern, { global: true }))).toBe(replaced(nativeRegex(pattern, 'gu')));
    }),
    { ...seeded, numRuns: 300 },
  );
});

test('wildcards capture what a greedy regex would', () => {
  const text = (maxLength) => fc.string({ unit: fc.constantFrom('a', '-'), maxLength });
  fc.assert(
    fc.property(fc.array(text(2), { minLength: 1, maxLength: 4 }), text(10), (pieces, segment) => {
      expect(matchWildcards(pieces, segment)).toEqual(
        new RegExp(`^${pieces.join('(.*)')}$`).exec(segment)?.slice(1),
      );
    }),
    seeded,
  );
});
