import { DomUtils, parseDocument } from 'htmlparser2';
import { flattened, label, paragraph, safeHref, type Block, type Span } from './blocks.js';

type Node = ReturnType<typeof parseDocument>['children'][number];
type Element = Extract<Node, { attribs: unknown }>;
type Style = Omit<Span, 'text'>;

const MAX_DEPTH = 30;

const STYLES = new Map<string, Style>([
  ...['b', 'strong'].map((tag) => [tag, { bold: true }] as const),
  ...['i', 'em'].map((tag) => [tag, { italic: true }] as const),
  ...['s', 'del', 'strike'].map((tag) => [tag, { strike: true }] as const),
  ...['code', 'kbd', 'tt'].map((tag) => [tag, { code: true }] as const),
  ...['a', 'u', 'span', 'font', 'small', 'sub', 'sup', 'mark'].map((tag) => [tag, {}] as const),
]);

/** Throws a RangeError if the HTML is nested absurdly. */
export function blocksOfHtml(html: string): Block[] {
  return blocksOf(parseDocument(html).children, {}, 0);
}

function blocksOf(nodes: Node[], outer: Style, outerDepth: number): Block[] {
  const blocks: Block[] = [];
  let spans: Span[] = [];
  const endParagraph = (): void => {
    blocks.push(...paragraph(tidied(spans)));
    spans = [];
  };

  function visit(node: Node, style: Style, depth: number): void {
    if (depth > MAX_DEPTH) throw new RangeError('The description is nested too deeply');
    if (DomUtils.isText(node)) spans.push({ ...style, text: node.data.replace(/[ \t\r\n]+/g, ' ') });
    if (!DomUtils.isTag(node)) return;
    const { name, attribs } = node;
    if (name === 'br') spans.push({ text: '\n' });
    // An export loads nothing, so an image becomes a link to it.
    else if (name === 'img') spans.push({ href: safeHref(attribs.src), ...style, text: imageText(node) });
    else if (STYLES.has(name)) {
      const inner = { ...style, ...STYLES.get(name), ...(name === 'a' && { href: safeHref(attribs.href) }) };
      for (const child of node.children) visit(child, inner, depth + 1);
    } else {
      endParagraph();
      for (const block of elementBlocks(node, style, depth + 1)) blocks.push(block);
    }
  }

  for (const node of nodes) visit(node, outer, outerDepth);
  endParagraph();
  return blocks;
}

function imageText({ attribs }: Element): string {
  return attribs.alt || (safeHref(attribs.src) ?? '');
}

function elementBlocks(element: Element, style: Style, depth: number): Block[] {
  const { name, attribs, children } = element;
  const inside = (nodes: Node[]): Block[] => blocksOf(nodes, style, depth);
  if (name === 'pre') return [{ kind: 'code', text: DomUtils.textContent(element).replace(/^\n|\s+$/g, '') }];
  if (name === 'blockquote') return [{ kind: 'quote', blocks: inside(children) }];
  if (/^(h\d|summary|dt)$/.test(name)) return [label(...flattened(inside(children)))];
  if (name === 'ul' || name === 'ol') {
    const items = children.map((child) => inside([child])).filter((item) => item.length > 0);
    const start = /^\d{1,9}$/.test(attribs.start ?? '') ? Number(attribs.start) : 1;
    return [{ kind: 'list', start: name === 'ol' ? start : undefined, items }];
  }
  return (name === 'table' && tableOf(element, inside)) || inside(children);
}

function tableOf(table: Element, inside: (nodes: Node[]) => Block[]): Block[] | undefined {
  const childrenOf = ({ children }: Element): Element[] => children.filter(DomUtils.isTag);
  const parts = childrenOf(table).flatMap((child) =>
    /^t(head|body|foot)$/.test(child.name) ? childrenOf(child) : child,
  );
  const written = parts.filter(({ name }) => name === 'tr').map(childrenOf);
  const columns = written.reduce((most, cells) => Math.max(most, cells.length), 0);
  // Word refuses a table of more than 63 columns.
  if (columns === 0 || columns > 63) return undefined;
  const rows = written.map((cells) =>
    Array.from({ length: columns }, (_, index) => flattened(inside(cells[index]?.children ?? []))),
  );
  const head = written[0]?.[0]?.name === 'th' ? rows.shift() : undefined;
  const widths = Array<number>(columns).fill(100 / columns);
  return [
    ...inside(parts.filter(({ name }) => name !== 'tr')),
    { kind: 'table', widths, head, rows: rows.map((cells) => ({ depth: 0, cells })) },
  ];
}

/** As a browser does, drops the spaces at the ends of lines. */
function tidied(spans: Span[]): Span[] {
  const isEdge = (span: Span | undefined): boolean => span === undefined || span.text === '\n';
  const trimmed = spans.map((span, index) => {
    const text = isEdge(spans[index - 1]) ? span.text.replace(/^ /, '') : span.text;
    return { ...span, text: isEdge(spans[index + 1]) ? text.replace(/ $/, '') : text };
  });
  const hasText = ({ text }: Span): boolean => text.trim() !== '';
  const kept = trimmed.slice(trimmed.findIndex(hasText), trimmed.findLastIndex(hasText) + 1);
  return kept.filter(({ text }) => text !== '');
}
