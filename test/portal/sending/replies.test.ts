import fc from 'fast-check';
import { contentOf } from '../../../src/portal/reply/content.js';
import { fileNameOf } from '../../../src/portal/reply/file-name.js';
import { jsonLines, keysTo, readable } from '../../../src/portal/reply/json-lines.js';

const gbk = Buffer.from('b1a8b1ed', 'hex');

test.each([
  [`attachment; filename="x.xlsx"; filename*=UTF-8''%E6%8A%A5%E8%A1%A8+1.xlsx`, '报表+1.xlsx'],
  [`attachment; filename*=iso-8859-1'fr'caf%E9.txt`, 'café.txt'],
  ['attachment;fileName=%E6%8A%A5%E8%A1%A8+1.xlsx', '报表 1.xlsx'],
  [`attachment; filename="${Buffer.from('报表').toString('latin1')}.xlsx"`, '报表.xlsx'],
  [`attachment; filename=${gbk.toString('latin1')}.xlsx`, '报表.xlsx'],
  ['attachment; filename="=?UTF-8?Q?=E6=8A=A5_a.txt?="', '报 a.txt'],
  ['attachment; filename="=?UTF-8?B?5oqlLnR4dA==?="', '报.txt'],
  ['attachment; filename="a \\"b\\"; 100% c++.txt"', 'a "b"; 100% c++.txt'],
  ['attachment; filename="../../etc/passwd"', 'passwd'],
  [`attachment; filename*=UTF-8''a%E2%80%AEfdp.exe`, 'afdp.exe'],
  ['', '7.pdf'],
])('the file of "%s" is named %s', (disposition, name) => {
  expect(fileNameOf(disposition, '/reports/7?format=a.b', 'application/pdf')).toBe(name);
});

test.each([
  ['text in its declared charset', gbk, 'text/plain; charset="GBK"', '', { kind: 'text', text: '报表' }],
  ['GBK that is not declared', gbk, 'text/plain', '', { kind: 'text', text: '报表' }],
  ['an unknown charset', '报表', 'text/plain;charset=nonsense', '', { kind: 'text', text: '报表' }],
  ['JSON labelled as text', '{"a":1}', 'text/plain', '', { kind: 'json' }],
  ['JSON with no type', '[{"a":1}]', '', '', { kind: 'json' }],
  [
    "JSON with Spring's inline file name",
    '{}',
    'application/json',
    'inline;filename=f.txt',
    { kind: 'json' },
  ],
  ['a log line that starts with a bracket', '[INFO] up', 'text/plain', '', { kind: 'text' }],
  ['a ZIP labelled as JSON', 'PK\x03\x04\0', 'application/json', '', { kind: 'file' }],
  ['a CSV attachment', 'a,b', 'text/csv', 'attachment', { kind: 'file' }],
  ['a PDF with no type', '%PDF-1.4', '', '', { kind: 'file' }],
  ['an image', 'x', 'IMAGE/PNG;charset=UTF-8', '', { kind: 'image' }],
])('%s is recognised', (_name, body, contentType, disposition, expected) => {
  expect(contentOf(Buffer.from(body), false, contentType, disposition)).toMatchObject(expected);
});

test('a preview that ends inside a character is still UTF-8', () => {
  expect(contentOf(Buffer.from('报表').subarray(0, 5), true, 'text/plain', '').text).toBe('报');
});

const laidOut = (text, isCut?) =>
  jsonLines(text, isCut)
    .map(
      ({ depth, key, value, hasComma }) =>
        `${'  '.repeat(depth)}${key ? `${key}: ` : ''}${value}${hasComma ? ',' : ''}`,
    )
    .join('\n');

test('any JSON is laid out as JSON.stringify would', () => {
  fc.assert(
    fc.property(fc.jsonValue(), (value) => laidOut(JSON.stringify(value)) === JSON.stringify(value, null, 2)),
  );
});

test('numbers keep their spelling, and a cut text is laid out as far as it goes', () => {
  expect(laidOut('{"id":9223372036854775807,"a":[1.50,{ },{"b":"cut', true)).toBe(
    '{\n  "id": 9223372036854775807,\n  "a": [\n    1.50,\n    {},\n    {\n      "b": "cut',
  );
});

test('a text is laid out with all its characters, or not at all', () => {
  const piece = fc.constantFrom(...'{}[],: \n"1x', '"a"', '"a":', 'true');
  const squeezed = (text) => text.replace(/\s/g, '');
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 9 }), (pieces) => {
      const text = pieces.join('');
      return !jsonLines(text) || squeezed(laidOut(text)) === squeezed(text);
    }),
    { numRuns: 20_000 },
  );
});

test('escaped letters are shown as letters, and other escapes stay', () => {
  expect(readable(String.raw`"\u4e2d \\u4e2d \u0022 \u202e"`)).toBe(String.raw`"中 \\u4e2d \u0022 \u202e"`);
  expect(keysTo(jsonLines(String.raw`{"\u4e2d":[{"b":1}]}`)[3])).toEqual(['中', 'b']);
});
