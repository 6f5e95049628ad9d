import fc from 'fast-check';
import { readDocuments } from '../../../src/config/sources/formats.js';

function read(text) {
  const problems = [];
  const documents = readDocuments(text, 'properties', 'a.properties', problems).map(
    ({ properties }) => properties,
  );
  return { documents, pairs: documents.flat().map(({ name, value }) => [name, value]), problems };
}

test.each([
  ['a=b=c', 'a', 'b=c'],
  ['  a : b ', 'a', 'b '],
  ['a b', 'a', 'b'],
  ['a', 'a', ''],
  ['a\\ b\\=c=d', 'a b=c', 'd'],
  ['a=b # not a comment', 'a', 'b # not a comment'],
  ['a=\\u8ba4\\t\\q', 'a', '认\tq'],
  ['a=one, \\\n   two', 'a', 'one, two'],
  ['a=ends\\\\\n# comment \\\n! comment', 'a', 'ends\\'],
  ['a=last\\', 'a', 'last'],
])('reads %j as Java does', (text, name, value) => {
  expect(read(text)).toMatchObject({ pairs: [[name, value]], problems: [] });
});

test('#--- starts another document', () => {
  expect(read('a=1\n#---\na=2\n#----\nb=3').documents.map((document) => document.length)).toEqual([1, 2]);
});

test('reports a broken escape and a key that is set twice', () => {
  const { pairs, problems } = read('dir=C:\\users\nport=1\nport=2');
  expect(pairs).toContainEqual(['port', '2']);
  expect(problems).toMatchObject([
    { severity: 'error', line: 1 },
    { severity: 'warning', line: 3, message: expect.stringContaining('line 2') },
  ]);
});

describe('for any input', () => {
  const options = { seed: 1, numRuns: 500 };
  const awkward = fc.constantFrom(...'\\=: #!\n\r\tu');
  const text = (minLength) =>
    fc.string({
      unit: fc.oneof(awkward, fc.string({ unit: 'grapheme', maxLength: 1, minLength: 1 })),
      minLength,
    });
  const hex = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const escape = (value) => value.replace(/[\\=: #!]/g, '\\$&').replace(/[^ -~]/g, hex);
  const entry = fc.record({
    name: text(1),
    value: text(0),
    separator: fc.constantFrom('=', ':', ' ', ' = ', '\t:\t', '=\\\n    '),
    before: fc.constantFrom('', '  ', '\n', '# note \\\n', '! note\n'),
  });
  const entries = fc.uniqueArray(entry, { selector: ({ name }) => name });

  test('what was written is read back with its line, whatever the separators and line ends', () => {
    fc.assert(
      fc.property(entries, fc.constantFrom('\n', '\r\n', '\r'), (written, lineEnd) => {
        let file = '';
        const expected = written.map(({ name, value, separator, before }) => {
          const line = (file + before).split('\n').length;
          file += `${before}${escape(name)}${separator}${escape(value)}\n`;
          return { name, value, origin: { file: 'a.properties', line } };
        });
        expect(read(file.replaceAll('\n', lineEnd))).toMatchObject({ documents: [expected], problems: [] });
      }),
      options,
    );
  });

  test('no text gives more properties than it has lines', () => {
    fc.assert(
      fc.property(text(0), (file) => read(file).pairs.length <= file.split(/[\r\n]/).length),
      options,
    );
  });
});
