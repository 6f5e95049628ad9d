import { cookiePairs, joinCookies } from '../../src/core/cookies.js';

test('cookies that share a name are all kept, in order and not decoded', () => {
  const pairs = cookiePairs('id=a%20b; id="c"', 'id=d==');
  expect(pairs.map(({ name, value }) => [name, value])).toEqual([
    ['id', 'a%20b'],
    ['id', '"c"'],
    ['id', 'd=='],
  ]);
});

test('cookies that break the rules are written again as they came', () => {
  const header = 'flag; json={"a": 1}; name=\xe4\xb8\xad; empty=';
  expect(joinCookies(cookiePairs(header))).toBe(header);
});
