import { load } from '../load.js';

const [noBreak, wide, zeroWidth] = ['\u00a0', '\u3000', '\u200b'];

test.each([
  ['application.yml', `server:\n  address:${noBreak}10.0.0.1`, 2, 'a no-break space (U+00A0)'],
  ['application.yml', `server:\n  port: 80\n  address:${noBreak}10.0.0.1`, 3, 'U+00A0'],
  ['application.yml', `server:\n${noBreak}${noBreak}address: 10.0.0.1`, 2, 'U+00A0'],
  ['application.yml', `server:${wide}\n  address: 10.0.0.1`, 1, 'an ideographic space'],
  ['application.yml', `server:\n  address: 10.0.0.1${noBreak}# inside`, 2, 'U+00A0'],
  ['application.yml', `server: { port: 80, address:${noBreak}10.0.0.1 }`, 1, 'U+00A0'],
  ['application.yml', `server:\n  ${zeroWidth}address: 10.0.0.1`, 2, 'a zero-width space'],
  ['application.yml', 'server:\n  address：10.0.0.1', 2, 'a full-width colon'],
  ['application.properties', `server.address${noBreak}=${noBreak}10.0.0.1`, 1, 'U+00A0'],
  ['application.properties', 'server.port=80\nserver.address＝10.0.0.1', 2, 'a full-width equals sign'],
  ['application.json', `{\n${noBreak}"server.address":${noBreak}"10.0.0.1"}`, 2, 'U+00A0'],
])('%s with %j is read as it looks, and line %i is said to have %s', async (file, text, line, name) => {
  const { settings, problems } = await load({ [file]: text }, { files: [file] });
  expect(settings.server.address).toBe('10.0.0.1');
  expect(problems).toMatchObject([{ severity: 'warning', line, message: expect.stringContaining(name) }]);
});

test('a no-break space after a dash starts an item', async () => {
  const { properties } = await load(`names:\n  -${noBreak}a\n  -${noBreak}b`);
  expect(properties.text('names[1]')).toBe('b');
});

test('text keeps those characters, and comments may have them', async () => {
  const text = `#${noBreak}注意：a\nplain: Note:${noBreak}a：b\nquoted: "${noBreak}a${noBreak}#"\nblock: |\n  Note:${noBreak}a\n`;
  const { properties, problems } = await load(text);
  expect(problems).toEqual([]);
  expect(['plain', 'quoted', 'block'].map((key) => properties.text(key))).toEqual([
    `Note:${noBreak}a：b`,
    `${noBreak}a${noBreak}#`,
    `Note:${noBreak}a\n`,
  ]);
});

test.each([
  ['a.json', '// routes\n[]', 1, 'JSON has no comments'],
  ['a.json', '{\n"uri": "http://a", /* b */\n"id": "a"}', 2, 'JSON has no comments'],
  ['a.json', '{\n"uri": “http://a”}', 2, 'a curly quote (U+201C)'],
  ['a.json', '{\n"uri": "http://a"\n"id": "a"}', 3, 'a missing or extra comma'],
  ['a.json', '[{"id": "a",\n}]', 1, 'the comma after the last item'],
  ['a.json', '', 1, 'It is empty'],
  ['a.yml', '```yaml\nserver.port: 80\n```', 1, 'a Markdown fence'],
  ['a.yml', '// routes\nserver:\n  port: 80', 1, 'a comment in YAML starts with "#"'],
])('%s with %j is refused at line %i, since %s', async (file, text, line, cause) => {
  const { problems } = await load({ [file]: text }, { files: [file] });
  expect(problems).toMatchObject([{ severity: 'error', line, message: expect.stringContaining(cause) }]);
});
