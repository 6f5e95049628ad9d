import { GatewayError } from '../../gateway/proxy/gateway-error.js';

/** With the protocol's envelope and the note at its end, a reply stays under 32 KB. */
export const PAGE_BYTES = 24_000;
/** No character takes more than six bytes in JSON, so a piece of a long line always fits a page. */
const PIECES = /[^\n]{1,2000}\n?|\n/gu;

/** One page of a text, cut between lines, with a note if there are others. Pages count from 1. */
export function pageOf(text: string, page = 1): string {
  const pages = pagesOf(text);
  const wanted = pages[page - 1];
  if (wanted === undefined)
    throw new GatewayError(400, `There is no page ${page}. The last is ${pages.length}.`);
  if (pages.length === 1) return wanted;
  return `${wanted}\n[Page ${page} of ${pages.length}.${page < pages.length ? ` Ask again with page: ${page + 1} for more.` : ''}]`;
}

export function pagesOf(text: string): string[] {
  const pages = [''];
  let size = 0;
  for (const [piece] of text.matchAll(PIECES)) {
    const bytes = Buffer.byteLength(JSON.stringify(piece)) - 2;
    if ((size += bytes) > PAGE_BYTES) {
      pages.push('');
      size = bytes;
    }
    pages[pages.length - 1] += piece;
  }
  return pages;
}
