import { escapeMarkup } from '../../../core/markup-text.js';
import type { Span } from '../manual/blocks.js';

/** `properties` must be in the order of ECMA-376's schema, which Word insists on. */
export function run(text: string, properties = ''): string {
  const content = escapeMarkup(text)
    .replaceAll('\n', '</w:t><w:br/><w:t xml:space="preserve">')
    .replaceAll('\t', '</w:t><w:tab/><w:t xml:space="preserve">');
  return `<w:r>${properties && `<w:rPr>${properties}</w:rPr>`}<w:t xml:space="preserve">${content}</w:t></w:r>`;
}

export function paragraph(style: string, content: string, properties = ''): string {
  return `<w:p><w:pPr><w:pStyle w:val="${style}"/>${properties}</w:pPr>${content}</w:p>`;
}

const fieldMark = (type: string): string => `<w:r><w:fldChar w:fldCharType="${type}"/></w:r>`;

/** What goes before and after the last known result of a field, such as a page number. */
export function field(instruction: string): [start: string, end: string] {
  const code = `<w:r><w:instrText xml:space="preserve"> ${instruction} </w:instrText></w:r>`;
  return [fieldMark('begin') + code + fieldMark('separate'), fieldMark('end')];
}

export function internalLink(anchor: string, content: string): string {
  return `<w:hyperlink w:anchor="${anchor}">${content}</w:hyperlink>`;
}

/** Writes spans, and collects their URLs, which a package lists apart from its text. */
export class Runs {
  /** The id of each URL's relationship. */
  readonly links = new Map<string, string>();

  of(spans: Span[]): string {
    return spans.map((span) => this.span(span)).join('');
  }

  private span({ text, bold, italic, strike, code, muted, href, anchor }: Span): string {
    const style = anchor || href ? 'Hyperlink' : code ? 'InlineCode' : muted && 'Muted';
    const properties = [
      style && `<w:rStyle w:val="${style}"/>`,
      bold ? '<w:b/>' : muted && '<w:b w:val="0"/>',
      italic && '<w:i/>',
      strike && '<w:strike/>',
    ];
    const written = run(text, properties.filter(Boolean).join(''));
    if (anchor) return internalLink(anchor, written);
    if (!href) return written;
    const id = this.links.get(href) ?? `link${this.links.size}`;
    this.links.set(href, id);
    return `<w:hyperlink r:id="${id}">${written}</w:hyperlink>`;
  }
}
