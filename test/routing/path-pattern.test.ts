import fc from 'fast-check';
import { Exchange } from '../../src/gateway/proxy/exchange.js';
import { PathPattern } from '../../src/config/patterns/path-pattern.js';
import { RouteTable } from '../../src/gateway/routing/route-table.js';

const seeded = { seed: 20_260_101, numRuns: 2000 };

test.each([
  ['/a/**', '/a', {}],
  ['/a/**', '/a/b/c', {}],
  ['/a/**', '/ab', undefined],
  ['/a/*', '/a/', {}],
  ['/a/*', '/a/b/c', undefined],
  ['/a/?', '/a/bb', undefined],
  ['/a', '/a/', {}],
  ['/a;x', '/a', undefined],
  ['/a/b', '/a;v=1/b', {}],
  ['/{id}', '/%E4%B8%AD', { id: '中' }],
  ['/{id}', '/', undefined],
  ['/{id:\\d{2}}', '/12', { id: '12' }],
  ['/{id:\\d{2}}', '/123', undefined],
  ['/{name}.{type}', '/app.min.js', { name: 'app.min', type: 'js' }],
  ['/files/{*rest}', '/files/a/b', { rest: '/a/b' }],
])('%s on %s', (pattern, path, variables) => {
  expect(new PathPattern(pattern).match(path)).toEqual(variables);
});

test.each([
  ['/a/**/b', 'may stand only at the end'],
  ['/{id', 'unbalanced braces'],
  ['/{1st}', 'is not a variable'],
])('%s is refused', (pattern, cause) => {
  expect(() => new PathPattern(pattern)).toThrow(cause);
});

const word = fc.constantFrom('a', 'b', 'ab');
const path = fc
  .array(fc.oneof(word, fc.constantFrom('', '%61', 'a;v=1')), { maxLength: 4 })
  .map((parts) => `/${parts.join('/')}`);
const pattern = fc
  .tuple(
    fc.array(fc.oneof(word, fc.constantFrom('*', '?', 'a*', '{v}', '{v:[ab]}')), { maxLength: 3 }),
    fc.boolean(),
  )
  .map(([parts, isOpen]) => [
    ...parts.map((part, at) => part.replace('{v', `{v${at}`)),
    ...(isOpen ? ['**'] : []),
  ])
  .map((parts) => new PathPattern(`/${parts.join('/')}`));

test('a path made from a pattern matches it, and gives back the values that were put in', () => {
  const value = fc.string({ unit: 'grapheme', minLength: 1 });
  fc.assert(
    fc.property(fc.array(fc.tuple(word, value), { minLength: 1, maxLength: 4 }), (pairs) => {
      const source = pairs.map(([literal], at) => `/${literal}/{v${at}}`).join('');
      const made = pairs.map(([literal, text]) => `/${literal}/${encodeURIComponent(text)}`).join('');

      expect(Object.values(new PathPattern(source).match(made))).toEqual(pairs.map(([, text]) => text));
    }),
    seeded,
  );
});

test('a pattern that covers another matches every path of the other', () => {
  fc.assert(
    fc.property(pattern, pattern, fc.array(path, { minLength: 20, maxLength: 20 }), (wide, narrow, paths) => {
      const missed = paths.filter((each) => narrow.match(each) && !wide.match(each));
      expect(wide.covers(narrow) ? missed : []).toEqual([]);
    }),
    seeded,
  );
});

test('the indexed table picks the same route as trying each in order', () => {
  fc.assert(
    fc.property(fc.array(fc.array(pattern, { minLength: 1, maxLength: 2 })), path, (lists, url) => {
      const takes = (patterns) => patterns.some((each) => each.match(url));
      const routes = lists.map((patterns, id) => ({
        id,
        definition: { order: 0 },
        predicates: [{ patterns, test: () => takes(patterns) }],
      }));

      expect(new RouteTable(routes).match(new Exchange({ url }))?.id ?? -1).toBe(lists.findIndex(takes));
    }),
    seeded,
  );
});
