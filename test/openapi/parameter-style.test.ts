import { parameterPairs, parameterText } from '../../src/openapi/model/parameter-style.js';

const values = ['blue', ['blue', 'black'], { R: 100, G: 200 }];

test.each([
  ['simple', false, 'blue', 'blue,black', 'R,100,G,200'],
  ['simple', true, 'blue', 'blue,black', 'R=100,G=200'],
  ['label', false, '.blue', '.blue,black', '.R,100,G,200'],
  ['label', true, '.blue', '.blue.black', '.R=100.G=200'],
  ['matrix', false, ';c=blue', ';c=blue,black', ';c=R,100,G,200'],
  ['matrix', true, ';c=blue', ';c=blue;c=black', ';R=100;G=200'],
])('in a path: %s, explode %s', (style, explode, ...expected) => {
  expect(values.map((value) => parameterText('c', value, { style, explode }))).toEqual(expected);
});

test.each([
  ['form', false, 'c=blue', 'c=blue,black', 'c=R,100,G,200'],
  ['form', true, 'c=blue', 'c=blue&c=black', 'R=100&G=200'],
  ['spaceDelimited', false, 'c=blue', 'c=blue black', 'c=R 100 G 200'],
  ['pipeDelimited', false, 'c=blue', 'c=blue|black', 'c=R|100|G|200'],
  ['deepObject', true, 'c=blue', 'c=blue&c=black', 'c[R]=100&c[G]=200'],
])('in a query: %s, explode %s', (style, explode, ...expected) => {
  const query = (value) => parameterPairs('c', value, { style, explode }).map((pair) => pair.join('='));
  expect(values.map((value) => query(value).join('&'))).toEqual(expected);
});

test('nested values are named as Spring binds them', () => {
  const value = { page: { size: 1 }, items: [{ id: 2 }] };
  expect(parameterPairs('c', value, { style: 'form', explode: true })).toEqual([
    ['page.size', '1'],
    ['items[0].id', '2'],
  ]);
});

test('values are encoded, and the delimiters between them are not', () => {
  expect(parameterText('c', ['a,b', 'c/d'], { style: 'simple' }, encodeURIComponent)).toBe('a%2Cb,c%2Fd');
  expect(parameterPairs('c', ['a,b', 'c'], { style: 'form' }, encodeURIComponent)).toEqual([
    ['c', 'a%2Cb,c'],
  ]);
});
