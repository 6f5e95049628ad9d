import fc from 'fast-check';
import { resolvePlaceholders } from '../../src/config/placeholders.js';
import { load } from './load.js';

function resolve(text, values = {}) {
  const lookup = (name) =>
    Object.hasOwn(values, name) ? { value: values[name], literal: false } : undefined;
  return resolvePlaceholders(text, lookup);
}

test.each([
  ['${url:http://localhost:9001}/books', {}, 'http://localhost:9001/books'],
  ['a${name:}b', {}, 'ab'],
  ['${pattern:-%5p}', {}, '-%5p'],
  ['${a:${b:${c}}}', { c: 'deep' }, 'deep'],
  ['${host-${zone}}', { zone: 'eu', 'host-eu': 'paris' }, 'paris'],
  ['${a}', { a: '${b}/x', b: 'chain' }, 'chain/x'],
  ['${a:${unused}}', { a: '' }, ''],
  ['${path:/{id}}', {}, '/{id}'],
  ['${user}:${password}@${host}', { user: 'u', password: '$&', host: 'h' }, 'u:$&@h'],
  ['/$\\{segment}', { segment: 'no' }, '/$\\{segment}'],
  ['/\\${segment}', { segment: 'no' }, '/${segment}'],
])('resolves %s', (text, values, expected) => {
  expect(resolve(text, values)).toEqual({ text: expected, missing: [] });
});

test('names the circle that placeholders form', () => {
  expect(resolve('${a}', { a: '${b}', b: '${a}' }).fault).toContain('a -> b -> a');
});

test('gives up on placeholders that double at each step', () => {
  const values = Object.fromEntries(
    Array.from({ length: 60 }, (_, n) => [`p${n}`, `\${p${n + 1}}\${p${n + 1}}`]),
  );
  expect(resolve('${p0}', values).fault).toContain('more than 1000');
});

describe('for any text', () => {
  const options = { seed: 1, numRuns: 1000 };
  const plain = fc.stringMatching(/^[\w :/@.,=-]*$/);

  /** A template together with what it must give. */
  const { template } = fc.letrec((tie) => ({
    template: fc
      .array(fc.oneof({ maxDepth: 4 }, tie('text'), tie('known'), tie('fallback')), { maxLength: 3 })
      .map((parts) => [0, 1].map((side) => parts.map((part) => part[side]).join(''))),
    text: plain.map((text) => [text, text]),
    known: tie('template').map(([written]) => [`\${known:${written}}`, 'value']),
    fallback: tie('template').map(([written, expected]) => [`\${absent:${written}}`, expected]),
  }));

  test('a value wins over its default, at any depth', () => {
    fc.assert(
      fc.property(template, ([written, expected]) => {
        expect(resolve(written, { known: 'value' })).toEqual({ text: expected, missing: [] });
      }),
      options,
    );
  });

  test('what cannot be resolved stays as it was written', () => {
    const noise = fc.string({ unit: fc.constantFrom('${', '}', '{', '$', 'a', '.', '/') });
    fc.assert(
      fc.property(noise, (text) => resolve(text).text === text),
      options,
    );
  });
});

describe('in a configuration', () => {
  test('a variable is found by its own name or a dotted one, and a key does not find itself', async () => {
    const yaml = 'port: ${PORT:81}\nserver.port: ${port}\nspring.application.name: ${app.full-name}';
    const { settings, faults } = await load(yaml, { env: { APP_FULL_NAME: 'edge' } });
    expect([settings.server.port, settings.applicationName, faults]).toEqual([81, 'edge', []]);
  });

  test('only a key in use must resolve, and its error says how to set it', async () => {
    const { problems } = await load('unused: ${nothing}\nserver.port: ${edge.port}');
    expect(problems).toEqual([
      expect.objectContaining({
        severity: 'error',
        line: 2,
        message: expect.stringContaining('Set EDGE_PORT'),
      }),
    ]);
  });

  test.each([
    ['${a}${b', 'unresolved-placeholder', 'no closing brace'],
    ['${spring.application.name}', 'circular-placeholder', 'circle'],
    ["'{cipher}AQA'", 'encrypted-value', 'cannot decrypt'],
  ])('%s is an error', async (value, code, text) => {
    const { problems } = await load(`a: x\nspring.application.name: ${value}`);
    expect(problems).toMatchObject([{ severity: 'error', code, message: expect.stringContaining(text) }]);
  });

  test('a random value is drawn once for each key', async () => {
    const yaml = 'a: ${random.uuid}\nb: ${random.uuid}\nc: ${random.int[5,6]}';
    const [{ properties: first }, { properties: second }] = [await load(yaml), await load(yaml)];
    expect(first.text('a')).toMatch(/^[\da-f-]{36}$/);
    expect(first.text('a')).toBe(second.text('a'));
    expect(first.text('a')).not.toBe(first.text('b'));
    expect(first.text('c')).toBe('5');
  });

  test('a value that an unread server may hold is only a warning', async () => {
    const { problems } = await load(
      'spring.config.import: "optional:configserver:"\nserver.port: ${edge.port}',
    );
    expect(problems).toMatchObject([
      { severity: 'warning', code: 'remote-config-not-read' },
      { severity: 'warning', code: 'unresolved-placeholder' },
    ]);
  });
});
