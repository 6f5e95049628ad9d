import { plain, type Block, type Span, type Table } from '../manual/blocks.js';
import { COLOURS, METHOD_COLOURS } from '../palette.js';
import { columnWidths, FIELD_INDENT } from './column-widths.js';
import { paragraph, run, type Runs } from './runs.js';
import { TEXT_WIDTH } from './styles.js';

/** In twentieths of a point, as all of Word's lengths are. */
const LIST_INDENT = 360;

const STYLES = { paragraph: 'BodyText', label: 'Label', caption: 'Caption', warning: 'Warning' };

export function docxOf(blocks: Block[], runs: Runs, indent = 0): string {
  return blocks.map((block, index) => blockOf(block, runs, indent, blocks[index + 1])).join('');
}

function blockOf(block: Block, runs: Runs, indent: number, next?: Block): string {
  const indented = indent > 0 ? `<w:ind w:left="${indent}"/>` : '';
  switch (block.kind) {
    case 'code':
      return paragraph('Code', run(block.text), indented);
    case 'endpoint': {
      const colour = METHOD_COLOURS.get(block.method) ?? COLOURS.muted;
      return paragraph(
        'Endpoint',
        run(block.method, `<w:b/><w:color w:val="${colour}"/>`) + run(` ${block.url}`),
      );
    }
    case 'quote':
      return docxOf(block.blocks, runs, indent + LIST_INDENT);
    case 'list': {
      const marker = (index: number): string => (block.start === undefined ? '•' : `${block.start + index}.`);
      return block.items
        .map((item, index) => itemOf(marker(index), item, runs, indent + LIST_INDENT))
        .join('');
    }
    case 'table':
      return tableOf(block, runs);
    default: {
      const staysWithTable = next?.kind === 'table' ? '<w:keepNext/>' : '';
      return paragraph(STYLES[block.kind], runs.of(block.spans), staysWithTable + indented);
    }
  }
}

function itemOf(marker: string, blocks: Block[], runs: Runs, indent: number): string {
  const [first, ...rest] = blocks;
  const [spans, others] = first?.kind === 'paragraph' ? [first.spans, rest] : [[], blocks];
  const hanging = `<w:ind w:left="${indent}" w:hanging="${LIST_INDENT}"/>`;
  return (
    paragraph('ListParagraph', runs.of([plain(`${marker}\t`), ...spans]), hanging) +
    docxOf(others, runs, indent)
  );
}

function isShort(cell: Span[]): boolean {
  const text = cell.map((span) => span.text).join('');
  return text.length < 300 && text.split('\n').length < 12;
}

function tableOf(table: Table, runs: Runs): string {
  const { head, rows } = table;
  const columns = columnWidths(table);

  function row(cells: Span[][], style: string, depth: number, properties = ''): string {
    const written = cells.map((spans, index) => {
      const indented = index === 0 && depth > 0 ? `<w:ind w:left="${depth * FIELD_INDENT}"/>` : '';
      const width = `<w:tcPr><w:tcW w:w="${columns[index]}" w:type="dxa"/></w:tcPr>`;
      return `<w:tc>${width}${paragraph(style, runs.of(spans), indented)}</w:tc>`;
    });
    // Word cuts off a row that may not split and is taller than a page.
    const whole = cells.every(isShort) ? '<w:cantSplit/>' : '';
    return `<w:tr><w:trPr>${whole}${properties}</w:trPr>${written.join('')}</w:tr>`;
  }

  return [
    `<w:tbl><w:tblPr><w:tblStyle w:val="Fields"/><w:tblW w:w="${TEXT_WIDTH}" w:type="dxa"/>`,
    `<w:tblLayout w:type="fixed"/><w:tblLook w:val="${head ? '0620' : '0600'}"/></w:tblPr>`,
    `<w:tblGrid>${columns.map((width) => `<w:gridCol w:w="${width}"/>`).join('')}</w:tblGrid>`,
    head ? row(head, 'TableHeading', 0, '<w:tblHeader/>') : '',
    ...rows.map(({ cells, depth }) => row(cells, 'TableText', depth)),
    // Word joins two tables that have no paragraph between them.
    `</w:tbl>${paragraph('TableEnd', '')}`,
  ].join('');
}
