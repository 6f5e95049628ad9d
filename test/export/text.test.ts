import fc from 'fast-check';
import { DomUtils } from 'htmlparser2';
import { json, object, openapi } from '../openapi/documents.js';
import { manualFormats, readManual } from './exported.js';

/** The text stands in every place that takes no Markdown. */
const everywhere = (text) =>
  openapi(
    {
      [`/a${text.replace(/[{}?#]/g, '')}`]: {
        post: {
          tags: [text],
          summary: text,
          parameters: [
            { name: text, in: 'query', schema: { type: 'string', enum: [text, 'b'], pattern: text } },
          ],
          requestBody: { content: { 'text/plain': { example: text } } },
          responses: { [text]: json(object({ [text]: { type: 'string', format: text } })) },
          'x-gatefold': { unreachable: text },
          'x-author': text,
        },
      },
    },
    { [text]: object({}) },
    { info: { title: text, version: text, summary: text, license: { name: text, url: text } } },
  );

const elementsOf = ({ root }) => DomUtils.findAll(() => true, root.children);
/** Markdown may spell one style with a tag or a mark, and Word writes a line break as an element. */
const structureOf = (manual) =>
  elementsOf(manual)
    .map(({ name, attribs }) => `${name} ${Object.keys(attribs)}`)
    .filter((element) => !/^(br|wbr|w:br|w:tab|w:t|w:cantSplit) /.test(element));

const pieces = [
  ...[
    '<script>alert(1)</script>',
    '<img src=x onerror=alert(1)>',
    '</w:t></w:r>',
    '"><b>',
    '&amp;',
    '<!--',
    ']]>',
  ],
  ...[
    '[a](javascript:alert(1))',
    '![',
    '```',
    '`',
    '|',
    '\\',
    '*',
    '**',
    '_',
    '~~',
    '# ',
    '- ',
    '1. ',
    '> ',
    '$&',
  ],
  ...['\n', '\n\n', '    ', ' ', '订单', 'a', '😀', '#', '!', '===', '---'],
];
const odd = fc
  .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 6 })
  .map((parts) => parts.join(''))
  .filter((text) => text.trim() !== '');

describe.each(manualFormats)('in %s', (format) => {
  const described = (description) => readManual(format, openapi({}, {}, { info: { description } }));

  test('names and values stay text, whatever they hold', async () => {
    const expected = structureOf(await readManual(format, everywhere('harmless')));
    await fc.assert(
      fc.asyncProperty(odd, async (text) => {
        const manual = await readManual(format, everywhere(text));
        const shown = text.replace(/\s+/g, ' ').trim();
        expect(structureOf(manual)).toEqual(expected);
        expect(manual.headings).toContain(`2.1 ${shown}`);
        expect(manual.rows[1][0]).toBe(shown);
      }),
      { seed: 7, numRuns: 120 },
    );
  });

  test('no description makes a script, an image, a handler or a link that runs', async () => {
    const written = fc.array(
      fc.oneof(
        odd,
        fc.constantFrom('<a href="javascript:a()">', '<pre>', '<code>', '<ul><li>', '<table><tr><td>'),
      ),
    );
    await fc.assert(
      fc.asyncProperty(written, async (parts) => {
        const manual = await described(parts.join(''));
        expect(structureOf(manual).filter((element) => /^(script|img)|\bon\w+/.test(element))).toEqual([]);
        expect(manual.links).toEqual([]);
      }),
      { seed: 7, numRuns: 120 },
    );
  });

  test.each([
    [
      'Gives a List<Order> or Map<K, B>, and Page<Table>.',
      'Gives a List<Order> or Map<K, B>, and Page<Table>.',
    ],
    ['Run <script>alert(1)</script> never', 'Run <script>alert(1)</script> never'],
    ['<p>One<BR>two &amp; <font color="red">three</font></p><!-- hidden -->', 'One two & three'],
    ['**注意：**请先`登录`', '**注意：**请先登录'],
    ['<b>注意：</b>请先<i>登录</i>', '注意：请先登录'],
    ['Bell\u0007 and half \ud83d', 'Bell\uFFFD and half \uFFFD'],
    [`${'<div>'.repeat(5000)}deep`, '<div>deep'],
    [`${'> '.repeat(5000)}deep`, '> deep'],
  ])('description %# reads as it was meant', async (description, shown) => {
    expect((await described(description)).text).toContain(shown);
  });

  test('an image is linked to, and not loaded', async () => {
    const manual = await described('![Flow](https://example.test/flow.png)');
    expect(manual.links).toEqual(['https://example.test/flow.png']);
    expect(structureOf(manual).filter((element) => /img|drawing/.test(element))).toEqual([]);
  });
});
