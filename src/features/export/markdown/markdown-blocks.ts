import { printable } from '../../../core/markup-text.js';
import type { Block, Span, Table } from '../manual/blocks.js';

/** GitHub-flavoured Markdown. */
export function markdownOf(blocks: Block[]): string {
  return blocks.map(blockOf).join('\n\n');
}

/** An underscore between two letters means nothing, and names are full of them. */
const MARKUP = /[\\`*[\]<>|~$]|&(?=#?\w+;)|(?<![a-z\d])_|_(?![a-z\d])|!$|#$/gi;

export function escapeMarkdown(text: string): string {
  return printable(text).replace(MARKUP, '\\$&').replaceAll('\n', '<br>');
}

function blockOf(block: Block): string {
  switch (block.kind) {
    case 'paragraph':
    case 'caption':
      return lineOf(block.spans);
    case 'label':
      return lineOf(block.spans.map((span) => ({ ...span, bold: !span.muted, italic: false })));
    case 'warning':
      return `> ${lineOf(block.spans)}`;
    case 'code':
      return fenced(block.text, block.language);
    case 'endpoint':
      return fenced(`${block.method} ${block.url}`, 'http');
    case 'quote':
      return markdownOf(block.blocks).replace(/^/gm, '> ');
    case 'list': {
      const items = block.items.map((item, index) => {
        const marker = block.start === undefined ? '- ' : `${block.start + index}. `;
        return marker + markdownOf(item).replace(/\n(?!\n)/g, `\n${' '.repeat(marker.length)}`);
      });
      return items.join('\n');
    }
    case 'table':
      return tableOf(block);
  }
}

function fenced(text: string, language = ''): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${printable(text)}\n${fence}`;
}

function tableOf({ widths, head = widths.map(() => []), rows }: Table): string {
  const row = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  const indent = (depth: number): string => (depth === 0 ? '' : `${'&emsp;'.repeat(depth - 1)}└ `);
  return [
    row(head.map(spansOf)),
    row(widths.map(() => '---')),
    ...rows.map(({ depth, cells }) =>
      row(cells.map((cell, at) => (at ? '' : indent(depth)) + spansOf(cell))),
    ),
  ].join('\n');
}

/** What would start a heading, a list or indented code is escaped too. */
function lineOf(spans: Span[]): string {
  return spansOf(spans)
    .trim()
    .replace(/^[#+=-]/, '\\$&')
    .replace(/^(\d+)([.)])/, '$1\\$2');
}

function spansOf(spans: Span[]): string {
  return spans.map((span, index) => spanOf(span, spans[index - 1], spans[index + 1])).join('');
}

function spanOf(span: Span, before?: Span, after?: Span): string {
  // Markdown's own marks fail beside punctuation, spaces or each other, where tags do not.
  const isMarked = (other?: Span): boolean =>
    Boolean(other?.code || other?.bold || other?.italic || other?.strike);
  const standsAlone = !isMarked(before) && !isMarked(after);
  const isPlainCode = standsAlone && /^[^`|\p{Cc}\p{Cs}\u2028\u2029]+$/u.test(span.text);
  let text = escapeMarkdown(span.text);
  const wrap = (mark: string, tag: string): void => {
    const canMark = standsAlone && /^[\p{L}\p{N}](.*[\p{L}\p{N}])?$/u.test(text);
    text = canMark ? mark + text + mark : `<${tag}>${text}</${tag}>`;
  };
  if (span.code) text = isPlainCode ? `\`${span.text}\`` : `<code>${text}</code>`;
  if (span.bold) wrap('**', 'strong');
  if (span.italic) wrap('*', 'em');
  if (span.strike) wrap('~~', 'del');
  const target = span.anchor ? `#${span.anchor}` : span.href;
  return target ? `[${text}](${target.replace(/[\s()<>|\\`]/g, percentEncoded)})` : text;
}

function percentEncoded(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
}
