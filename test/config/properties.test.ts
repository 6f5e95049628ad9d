import { z } from 'zod';
import { Properties } from '../../src/config/properties.js';
import { flatten } from '../../src/config/property-source.js';
import { dataSize, duration, durationIn } from '../../src/config/units.js';

const layers = (...sources) => Properties.of(sources.map((values) => ({ properties: flatten(values) })));

function bind(values, schema) {
  const problems = [];
  const value = Properties.from({ app: values }, { file: 'a.yml', line: 3 }).bind('app', schema, problems);
  return { value, messages: problems.map(({ message }) => message), problems };
}

describe('names', () => {
  test.each(['maxBackoff', 'max-backoff', 'max_backoff', 'maxBackOff', 'MAX-BACKOFF'])(
    '%s is max-backoff',
    (key) => {
      expect(Properties.from({ retry: { [key]: 5 } }).text('retry.max-backoff')).toBe('5');
    },
  );

  test('nested, dotted and indexed keys make one tree', () => {
    const properties = Properties.from({ 'a.b': { 'list[0]': 'x', list: { '[1]': { 'c.d': 'y' } } } });
    expect([properties.text('a.b.list[0]'), properties.text('a.b.list[1].c.d')]).toEqual(['x', 'y']);
  });

  test('keys in brackets keep their dots, dashes and case', () => {
    const { value } = bind(
      { '[/a-b/*.js]': 1, '[/ab/*.js]': 2, '[/AB/*.js]': 3 },
      z.record(z.string(), z.number()),
    );
    expect(value).toEqual({ '/a-b/*.js': 1, '/ab/*.js': 2, '/AB/*.js': 3 });
  });

  test('indexes sort as numbers', () => {
    expect(bind({ '[10]': 'c', '[2]': 'b', '[0]': 'a' }, z.array(z.string())).value).toEqual(['a', 'b', 'c']);
  });

  test('__proto__ is an ordinary key', () => {
    const { value } = bind(JSON.parse('{"__proto__": {"polluted": "yes"}}'), z.unknown());
    expect(Object.entries(value)).toEqual([['__proto__', { polluted: 'yes' }]]);
    expect({}.polluted).toBeUndefined();
  });
});

describe('sources', () => {
  test('maps merge, and the higher source wins', () => {
    const properties = layers({ map: { a: 1, maxSize: 2 } }, { map: { 'max-size': 3 } });
    expect(properties.bind('map', z.object({ a: z.number(), maxSize: z.number() }), [])).toEqual({
      a: 1,
      maxSize: 3,
    });
  });

  test.each([
    [['x'], ['x']],
    ['x, y', ['x', 'y']],
    [[], []],
  ])('the list %j replaces a lower one whole', (higher, expected) => {
    expect(layers({ list: ['a', 'b', 'c'] }, { list: higher }).bind('list', z.array(z.string()), [])).toEqual(
      expected,
    );
  });

  test('an element of a replaced list gives none of its fields', () => {
    expect(layers({ list: [{ a: 1, b: 2 }] }, { list: [{ a: 3 }] }).has('list[0].b')).toBe(false);
  });
});

describe('binding', () => {
  test('converts text to the types of the schema', () => {
    const schema = z.object({
      on: z.boolean(),
      count: z.number(),
      mode: z.enum(['RETAIN_FIRST', 'RETAIN_LAST']),
      codes: z.array(z.number()),
      version: z.string(),
      nested: z.object({ size: z.number().default(7) }),
      absent: z.object({ needed: z.string() }).optional(),
    });
    expect(
      bind({ on: 'Yes', count: ' 3 ', mode: 'retain-last', codes: '1, 2', version: '1.10' }, schema).value,
    ).toEqual({
      on: true,
      count: 3,
      mode: 'RETAIN_LAST',
      codes: [1, 2],
      version: '1.10',
      nested: { size: 7 },
    });
  });

  test('an empty value is unset, except as text', () => {
    const schema = z.object({ timeout: duration.default(5), password: z.string().default('x') });
    expect(bind({ timeout: null, password: null }, schema).value).toEqual({ timeout: 5, password: '' });
  });

  test('reports every fault, with its key and place', () => {
    const schema = z.strictObject({
      port: z.int().max(9),
      on: z.boolean(),
      name: z.string(),
      group: z.object({}),
    });
    const { value, messages, problems } = bind({ port: 10, on: 'maybe', nmae: 'x', group: 'text' }, schema);
    expect(value).toBeUndefined();
    expect(messages).toEqual([
      'unknown key "app.nmae". Did you mean "name"?',
      'app.port: expected at most 9, but found 10.',
      'app.on: expected true or false, but found "maybe".',
      'app.name is required.',
      'app.group: expected keys and values, but found "text".',
    ]);
    expect(problems).toEqual(problems.map(() => expect.objectContaining({ file: 'a.yml', line: 3 })));
  });

  test('quotes no secret in a message', () => {
    const schema = z.object({ password: z.number(), port: z.number() });
    const { messages } = bind({ password: 'hunter2', port: 'redis://me:hunter2@host' }, schema);
    expect(messages).toHaveLength(2);
    expect(messages.join()).not.toContain('hunter2');
  });
});

describe('units', () => {
  test.each([
    ['200ms', duration, 200],
    ['5s', duration, 5000],
    ['10M', duration, 600_000],
    ['1d', duration, 86_400_000],
    ['250', duration, 250],
    ['-1', duration, -1],
    ['PT1M30.5S', duration, 90_500],
    ['3', durationIn('s'), 3000],
    ['6MB', dataSize, 6 * 1024 * 1024],
    ['512', dataSize, 512],
  ])('reads %s', (text, schema, expected) => {
    expect(bind(text, schema).value).toBe(expected);
  });

  test.each(['soon', '5 weeks', 'PT', '5kb'])('refuses the duration %s, with examples', (text) => {
    expect(bind(text, duration).messages).toEqual([
      `app: expected a duration such as 500ms, 5s or PT1M, but found "${text}".`,
    ]);
  });
});
