import { decodeBytes } from '../../src/core/text.js';

const bytes = (text) => Buffer.from(text, 'latin1');

test.each([
  ['one character of GBK', bytes('name: \xd6\xd0'), undefined, 'name: 中'],
  ['GBK between letters', bytes('a\xba\xcdb'), undefined, 'a和b'],
  ['traditional characters in GBK', bytes('name: \xbeW\xeaP'), undefined, 'name: 網關'],
  ['UTF-8 that is valid GBK too', Buffer.from('Zürich'), undefined, 'Zürich'],
  ['UTF-16 with Chinese as its second character', Buffer.from('#中', 'utf16le'), undefined, '#中'],
  ['a declared charset, though the bytes are valid UTF-8', bytes('\xcf\xb5\xcd\xb3'), 'GBK', '系统'],
  ['a declared charset, though the bytes are valid GBK', bytes('\xa4\xa4\xa4\xe5'), 'Big5', '中文'],
  ['declared Latin-1', bytes('Z\xfcrich'), 'ISO-8859-1', 'Zürich'],
  ['a byte-order mark against the declared charset', Buffer.from('\uFEFF订单'), 'GBK', '订单'],
  ['GBK under a name that is not known', bytes('\xb6\xa9\xb5\xa5'), 'MS936', '订单'],
])('reads %s', (_, content, charset, text) => {
  expect(decodeBytes(content, charset)).toEqual({ text });
});

test('bytes that do not fit the declared charset are not read in another, and their line is named', () => {
  expect(decodeBytes(bytes('a\n\xd6\xd0'), 'utf-8')).toEqual({ text: 'a\n\uFFFD\uFFFD', doubtfulLine: 2 });
});

test('half a character at the end of a cut text is left out', () => {
  expect(decodeBytes(Buffer.from('订单').subarray(0, 4), undefined, true)).toEqual({ text: '订' });
});
