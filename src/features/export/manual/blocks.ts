/** A run of plain text, in which a newline is a line break. No format may read markup into it. */
export interface Span {
  text: string;
  bold?: boolean;
  italic?: boolean;
  strike?: boolean;
  code?: boolean;
  muted?: boolean;
  /** An absolute `http`, `https` or `mailto` URL. */
  href?: string;
  /** The id of a section of the same manual. */
  anchor?: string;
}

export interface Row {
  /** How far the first cell is indented. */
  depth: number;
  cells: Span[][];
}

export interface Table {
  kind: 'table';
  /** In per cent, one for each column. */
  widths: number[];
  head?: Span[][];
  rows: Row[];
}

/** What HTML, Word and Markdown are all written from. A `label` is a heading that the contents leave out. */
export type Block =
  | { kind: 'paragraph' | 'label' | 'caption' | 'warning'; spans: Span[] }
  | { kind: 'code'; text: string; language?: 'json' | 'xml' }
  | { kind: 'endpoint'; method: string; url: string }
  | { kind: 'list'; start?: number; items: Block[][] }
  | { kind: 'quote'; blocks: Block[] }
  | Table;

export const plain = (text: string): Span => ({ text });
export const bold = (text: string): Span => ({ text, bold: true });
export const code = (text: string): Span => ({ text, code: true });
export const muted = (text: string): Span => ({ text, muted: true });

/** Any other URL, such as a script or a path that means nothing offline, stays text. */
export function safeHref(url = ''): string | undefined {
  return /^(https?:\/\/|mailto:)/i.test(url) && URL.canParse(url) ? new URL(url).href : undefined;
}

export const link = (text: string, url: string | undefined): Span => ({ text, href: safeHref(url) });

/** The parts that are not empty, with a separator between them. */
export function joined(parts: Span[][], separator: Span): Span[] {
  const present = parts.filter((part) => part.length > 0);
  return present.flatMap((part, index) => (index === 0 ? part : [separator, ...part]));
}

export const lines = (...parts: Span[][]): Span[] => joined(parts, plain('\n'));

/** Nothing in place of an empty one. */
export function paragraph(spans: Span[]): Block[] {
  return spans.length > 0 ? [{ kind: 'paragraph', spans }] : [];
}

export const label = (...spans: Span[]): Block => ({ kind: 'label', spans });

/** Blocks as the lines of a table cell. */
export function flattened(blocks: Block[]): Span[] {
  return joined(blocks.map(spansOf), plain('\n'));
}

function spansOf(block: Block): Span[] {
  switch (block.kind) {
    case 'code':
      return [code(block.text)];
    case 'endpoint':
      return [code(`${block.method} ${block.url}`)];
    case 'quote':
      return flattened(block.blocks);
    case 'list': {
      const marker = (index: number): string =>
        block.start === undefined ? '• ' : `${block.start + index}. `;
      const items = block.items.map((item, index) => [plain(marker(index)), ...flattened(item)]);
      return joined(items, plain('\n'));
    }
    case 'table': {
      const rows = [block.head ?? [], ...block.rows.map(({ cells }) => cells)];
      return joined(
        rows.map((cells) => joined(cells, muted(' | '))),
        plain('\n'),
      );
    }
    default:
      return block.spans;
  }
}
