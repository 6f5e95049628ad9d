import { escapeMarkup } from '../../../core/markup-text.js';
import type { Block, Span, Table } from '../manual/blocks.js';

export function htmlOf(blocks: Block[]): string {
  return blocks.map(blockOf).join('\n');
}

export function methodTag(method: string): string {
  const name = escapeMarkup(method);
  return `<b data-method="${name}">${name}</b>`;
}

export function breakableAtSlashes(text: string): string {
  return escapeMarkup(text).replace(/(?<=[\w}])\/(?=[\w{])/g, '<wbr>/');
}

function blockOf(block: Block): string {
  switch (block.kind) {
    case 'paragraph':
      return `<p>${spansOf(block.spans)}</p>`;
    case 'label':
    case 'caption':
    case 'warning':
      return `<p class="${block.kind}">${spansOf(block.spans)}</p>`;
    case 'code':
      return `<pre>${block.language === 'json' ? withKeysMarked(block.text) : escapeMarkup(block.text)}</pre>`;
    case 'endpoint':
      return `<p class="endpoint">${methodTag(block.method)} <span>${breakableAtSlashes(block.url)}</span></p>`;
    case 'quote':
      return `<blockquote>${htmlOf(block.blocks)}</blockquote>`;
    case 'list': {
      const items = block.items.map((item) => `<li>${htmlOf(item)}</li>`).join('');
      return block.start === undefined ? `<ul>${items}</ul>` : `<ol start="${block.start}">${items}</ol>`;
    }
    case 'table':
      return tableOf(block);
  }
}

function withKeysMarked(json: string): string {
  return escapeMarkup(json).replace(/^( +)(&quot;.*?&quot;):/gm, '$1<var>$2</var>:');
}

function tableOf({ widths, head, rows }: Table): string {
  const columns = widths.map((width) => `<col style="width:${width.toFixed(0)}%">`).join('');
  const heading = head
    ? `<thead><tr>${head.map((cell) => `<th>${spansOf(cell)}</th>`).join('')}</tr></thead>`
    : '';
  const body = rows.map(({ depth, cells }) => {
    const start = depth > 0 ? `<tr style="--depth:${depth}">` : '<tr>';
    return `${start}${cells.map((cell) => `<td>${spansOf(cell)}</td>`).join('')}</tr>`;
  });
  return `<table><colgroup>${columns}</colgroup>${heading}<tbody>\n${body.join('\n')}\n</tbody></table>`;
}

const TAGS = [
  ['code', 'code'],
  ['bold', 'strong'],
  ['italic', 'em'],
  ['strike', 'del'],
  ['muted', 'small'],
] as const;

function spansOf(spans: Span[]): string {
  return spans.map(spanOf).join('');
}

function spanOf(span: Span): string {
  let html = escapeMarkup(span.text).replaceAll('\n', '<br>');
  for (const [style, tag] of TAGS) if (span[style]) html = `<${tag}>${html}</${tag}>`;
  const target = span.anchor ? `#${span.anchor}` : span.href;
  return target ? `<a href="${escapeMarkup(target)}">${html}</a>` : html;
}
