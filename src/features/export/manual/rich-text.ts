import { marked } from 'marked';
import { paragraph, plain, type Block } from './blocks.js';
import { blocksOfHtml, KNOWN_TAGS } from './read-html.js';

/** Some Markdown takes quadratic time to read. */
const MAX_MARKED_LENGTH = 200_000;
const MAY_HAVE_MARKUP = /[\n\r*_`[<&\\~@]|:\/\/|www\.|^[\s#>+\d-]/;

/** `<BR>` is a tag, but the `<B>` and `<Table>` of a Java type are not. */
const SPELLINGS = KNOWN_TAGS.flatMap((tag) => (tag.length > 1 ? [tag, tag.toUpperCase()] : [tag]));
const NOT_A_KNOWN_TAG = new RegExp(`<(?!/?(?:${SPELLINGS.join('|')})[\\s/>])`, 'g');

/**
 * A description in Markdown, with the harmless part of HTML. Every other tag stays as the text that it is,
 * which keeps `List<Order>` readable and a script inert.
 */
export function richText(source: string | undefined): Block[] {
  if (!source) return [];
  const asWritten = paragraph([plain(source)]);
  if (source.length > MAX_MARKED_LENGTH || !MAY_HAVE_MARKUP.test(source)) return asWritten;
  try {
    const html = marked.parse(source, { async: false, breaks: true });
    return blocksOfHtml(html.replace(/<!--[^<]*?-->/g, '').replace(NOT_A_KNOWN_TAG, '&lt;'));
  } catch (error) {
    if (error instanceof RangeError) return asWritten;
    throw error;
  }
}
