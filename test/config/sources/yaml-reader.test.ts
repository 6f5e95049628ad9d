import { readDocuments } from '../../../src/config/sources/formats.js';

function read(text, format = 'yaml') {
  const problems = [];
  const properties = readDocuments(text, format, 'file', problems).flatMap((document) => document.properties);
  return {
    values: Object.fromEntries(properties.map(({ name, value }) => [name, value])),
    properties,
    problems,
  };
}

test('keeps every scalar as it was written', () => {
  const yaml = `
version: 1.10
id: 9223372036854775807
when: 2018-03-15T00:02:48.513+08:00[Asia/Shanghai]
tagged: !!int 7
folded: >
  a,
  b
quoted: 'null'`;
  expect(read(yaml)).toMatchObject({
    values: {
      version: '1.10',
      id: '9223372036854775807',
      when: '2018-03-15T00:02:48.513+08:00[Asia/Shanghai]',
      tagged: '7',
      folded: 'a, b\n',
      quoted: 'null',
    },
    problems: [],
  });
});

test('nulls and empty collections are empty text', () => {
  expect(read('a:\nb: ~\nc: # note\nd: []\ne: {}').values).toEqual({ a: '', b: '', c: '', d: '', e: '' });
});

test('reads unquoted Maven tokens', () => {
  expect(read('name: @artifactId@\nlist:\n  - @a.b@-x # note')).toMatchObject({
    values: { name: '@artifactId@', 'list[0]': '@a.b@-x' },
    problems: [],
  });
});

test('reads documents with decorated separators, and empty ones', () => {
  expect(read('---\na: 1\n--- #### two ####\nb: 2\n---\n# only a comment\n')).toMatchObject({
    properties: [{ origin: { line: 2 } }, { origin: { line: 4 } }],
    problems: [],
  });
});

test('follows anchors, and merges with the own keys winning', () => {
  const yaml = 'base: &base {uri: a, filters: [x, y]}\nroute:\n  filters: [z]\n  <<: *base\ncopy: *base';
  const { values, problems } = read(yaml);
  expect(values).toMatchObject({ 'route.uri': 'a', 'route.filters[0]': 'z', 'copy.filters[1]': 'y' });
  expect(Object.keys(values)).not.toContain('route.filters[1]');
  expect(problems).toEqual([]);
});

test('merges a map that appears twice, with a warning', () => {
  expect(read('spring:\n  a: 1\nspring:\n  b: 2')).toMatchObject({
    values: { 'spring.a': '1', 'spring.b': '2' },
    problems: [{ severity: 'warning', code: 'duplicate-key', line: 3 }],
  });
});

test('refuses a list that appears twice, since one of them would be lost', () => {
  expect(read('filters: [Check, Strip]\nfilters: [Other]').problems).toMatchObject([
    { severity: 'error', line: 2, message: expect.stringContaining('line 1') },
  ]);
});

test.each([
  ['a: 1\nb:\n\tc: 2', 3, 'tab'],
  ['a: 1\nb: c: hunter2', 2, 'quotes'],
  ['a: 1\non-profile: !prod', 2, 'starts with "!"'],
  ['a: 1\norigins: *.example.test', 2, 'starts with "*"'],
  ['server.port=8080', 1, 'key: value'],
  ['a: &a\n  b: *a', 2, 'aliases'],
])('explains what is wrong with %j', (text, line, advice) => {
  const { problems } = read(text);
  expect(problems).toMatchObject([{ severity: 'error', line, message: expect.stringContaining(advice) }]);
  expect(problems[0].message).not.toContain('hunter2');
});

test('refuses aliases that expand without bound', () => {
  const levels = Array.from({ length: 30 }, (_, n) => `l${n + 1}: &l${n + 1} [*l${n}, *l${n}, *l${n}]`);
  expect(read(['l0: &l0 x', ...levels].join('\n')).problems).toMatchObject([{ code: 'invalid-yaml' }]);
});

test.each([
  ['[\n{"id": "a"}\n{"id": "b"}\n]', 3],
  ['[\n{"id": "a"},\n]', 2],
  ['[\n{"id": "a",\n"uri":', 3],
])('finds the line of the fault in the JSON %j', (text, line) => {
  expect(read(text, 'json')).toMatchObject({ properties: [], problems: [{ code: 'invalid-json', line }] });
});
