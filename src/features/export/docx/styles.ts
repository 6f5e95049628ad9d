import { COLOURS } from '../palette.js';

/** A4 with margins of 2 cm. */
export const PAGE =
  '<w:pgSz w:w="11906" w:h="16838"/>' +
  '<w:pgMar w:top="1134" w:right="1134" w:bottom="1134" w:left="1134" w:header="567" w:footer="567" w:gutter="0"/>';
export const TEXT_WIDTH = 11906 - 2 * 1134;

const font = (name: string): string =>
  `<w:rFonts w:ascii="${name}" w:hAnsi="${name}" w:eastAsia="Microsoft YaHei" w:cs="${name}"/>`;
const size = (points: number): string => `<w:sz w:val="${points * 2}"/>`;
const colour = (value: string): string => `<w:color w:val="${value}"/>`;
const shade = (fill: string): string => `<w:shd w:val="clear" w:color="auto" w:fill="${fill}"/>`;
const spacing = (before: number, after: number): string =>
  `<w:spacing w:before="${before}" w:after="${after}"/>`;
const border = (side: string, value: string, space = 0, eighths = 4): string =>
  `<w:${side} w:val="single" w:sz="${eighths}" w:space="${space}" w:color="${value}"/>`;

/** A shaded paragraph gets its padding from a border. */
const box = (fill: string, line = fill): string =>
  `<w:pBdr>${['top', 'left', 'bottom', 'right'].map((side) => border(side, line, 4)).join('')}</w:pBdr>` +
  `${shade(fill)}${spacing(80, 160)}<w:ind w:left="100" w:right="100"/>`;

const KEEP = '<w:keepNext/>';
const MONO = font('Consolas');
const BOLD = '<w:b/>';
/** Fixed, so that Latin and Chinese text in one row share a baseline. */
const TABLE_LINES = '<w:spacing w:line="250" w:lineRule="exact"/>';
const RULE = `<w:pBdr>${border('bottom', COLOURS.text, 3, 10)}</w:pBdr>`;
const outline = (level: number): string => `<w:outlineLvl w:val="${level - 1}"/>`;
const contentsLevel = (level: number): string =>
  `<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="${TEXT_WIDTH}"/></w:tabs>` +
  `${spacing(level === 1 ? 120 : 0, 30)}<w:ind w:left="${(level - 1) * 280}"/>`;

/** Word knows its own styles by these names, whatever the reader's language. */
const PARAGRAPH_STYLES: Record<string, [name: string, paragraph: string, text?: string]> = {
  Title: ['Title', spacing(720, 480), BOLD + size(26)],
  Heading1: ['heading 1', KEEP + RULE + spacing(440, 160) + outline(1), BOLD + size(17)],
  Heading2: ['heading 2', KEEP + spacing(360, 120) + outline(2), BOLD + size(14)],
  Heading3: ['heading 3', KEEP + spacing(320, 120) + outline(3), BOLD + size(12)],
  TOCHeading: ['TOC Heading', KEEP + spacing(0, 80), BOLD + size(14)],
  TOC1: ['toc 1', contentsLevel(1), BOLD],
  TOC2: ['toc 2', contentsLevel(2)],
  TOC3: ['toc 3', contentsLevel(3)],
  BodyText: ['Body Text', spacing(0, 100)],
  ListParagraph: ['List Paragraph', spacing(0, 60)],
  Label: ['Label', KEEP + spacing(140, 60), BOLD],
  Caption: ['caption', KEEP + spacing(60, 40), size(9)],
  Warning: ['Warning', box(COLOURS.warning)],
  Endpoint: ['Endpoint', KEEP + box(COLOURS.sunken, COLOURS.line), MONO + size(9.5)],
  Code: ['Code', box(COLOURS.sunken), `${MONO}<w:noProof/>${size(8.5)}`],
  TableText: ['Table Text', TABLE_LINES, size(9)],
  TableHeading: ['Table Heading', KEEP + TABLE_LINES, BOLD + colour(COLOURS.muted) + size(9)],
  TableEnd: ['Table End', '<w:spacing w:line="100" w:lineRule="exact"/>'],
  Footer: ['footer', '<w:jc w:val="center"/>', colour(COLOURS.muted) + size(8)],
};

const CHARACTER_STYLES = {
  Hyperlink: colour(COLOURS.accent),
  InlineCode: `${MONO}<w:noProof/>`,
  Muted: colour(COLOURS.muted),
};

const margin = (side: string, width: number): string => `<w:${side} w:w="${width}" w:type="dxa"/>`;

export const STYLES = [
  `<w:docDefaults><w:rPrDefault><w:rPr>${size(10)}`,
  '<w:lang w:val="en-US" w:eastAsia="zh-CN"/></w:rPr></w:rPrDefault></w:docDefaults>',
  // In a table, LibreOffice lets a font or colour among the defaults win over a character style's.
  '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/>',
  `<w:rPr>${font('Calibri')}</w:rPr></w:style>`,
  ...Object.entries(PARAGRAPH_STYLES).map(
    ([id, [name, paragraph, text = '']]) =>
      `<w:style w:type="paragraph" w:styleId="${id}"><w:name w:val="${name}"/><w:basedOn w:val="Normal"/>` +
      `<w:qFormat/><w:pPr>${paragraph}</w:pPr><w:rPr>${text}</w:rPr></w:style>`,
  ),
  ...Object.entries(CHARACTER_STYLES).map(
    ([id, text]) =>
      `<w:style w:type="character" w:styleId="${id}"><w:name w:val="${id}"/><w:rPr>${text}</w:rPr></w:style>`,
  ),
  '<w:style w:type="table" w:styleId="Fields"><w:name w:val="Fields"/><w:tblPr>',
  `<w:tblBorders>${['top', 'bottom', 'insideH'].map((side) => border(side, COLOURS.line)).join('')}</w:tblBorders>`,
  `<w:tblCellMar>${margin('top', 45)}${margin('left', 90)}${margin('bottom', 45)}${margin('right', 90)}</w:tblCellMar>`,
  `</w:tblPr><w:tblStylePr w:type="firstRow"><w:tcPr>${shade(COLOURS.sunken)}</w:tcPr></w:tblStylePr></w:style>`,
].join('');
