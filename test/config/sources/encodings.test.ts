import { load } from '../load.js';

const text = '# note\nspring: \n  application:\n    name: 认证中心\n';
const utf16 = (content) => Buffer.from(content, 'utf16le');
const utf32 = (content) =>
  Buffer.from(Uint32Array.from(content, (character) => character.codePointAt(0)).buffer);
const gbk = Buffer.from(text.replace('认证中心', '\xc8\xcf\xd6\xa4\xd6\xd0\xd0\xc4'), 'latin1');

test.each([
  ['a UTF-8 mark', `\uFEFF${text}`],
  ['CRLF', text.replaceAll('\n', '\r\n')],
  ['CR', text.replaceAll('\n', '\r')],
  ['UTF-16 LE', utf16(`\uFEFF${text}`)],
  ['UTF-16 BE', utf16(`\uFEFF${text}`).swap16()],
  ['UTF-16 and no mark', utf16(text)],
  ['GBK', gbk],
])('a file saved with %s reads like a clean one', async (_, content) => {
  const { settings, properties, problems } = await load({ 'application.yml': content });
  expect(settings.applicationName).toBe('认证中心');
  expect(properties.originOf('spring.application.name').line).toBe(4);
  expect(problems).toEqual([]);
});

test('Latin-1 is not taken for GBK, and the guess is reported', async () => {
  const content = Buffer.from('a=1\nspring.application.name=Zürich', 'latin1');
  const { settings, faults } = await load({ 'application.properties': content });
  expect([settings.applicationName, faults]).toEqual([
    'Zürich',
    ['unknown-encoding application.properties:2'],
  ]);
});

test.each(['\xeb', '\xc4\xe3'])(
  'a stray %j in UTF-8 spoils nothing else, and its line is reported',
  async (stray) => {
    const content = Buffer.concat([Buffer.from(text), Buffer.from(`# ${stray} \n`, 'latin1')]);
    const { settings, faults } = await load({ 'application.yml': content });
    expect([settings.applicationName, faults]).toEqual(['认证中心', ['unknown-encoding application.yml:5']]);
  },
);

test('UTF-32 is refused, with the encoding to use', async () => {
  await expect(load({ 'application.yml': utf32('\uFEFFa: 1') })).rejects.toThrow('file in UTF-8');
});

test('a file that is no text cannot be read', async () => {
  const jar = Buffer.from('504b03041400000008000000', 'hex');
  await expect(load({ 'application.yml': jar })).rejects.toThrow('application.yml: this is not a text file');
});
