import { descriptionHtml } from '../../../openapi/description.js';
import { paragraph, plain, type Block } from './blocks.js';
import { blocksOfHtml } from './read-html.js';

/** Some Markdown takes quadratic time to read. */
const MAX_MARKED_LENGTH = 200_000;
const MAY_HAVE_MARKUP = /[\n\r*_`[<&\\~@]|:\/\/|www\.|^[\s#>+\d-]/;

/** A description in Markdown, with the harmless part of HTML. */
export function richText(source: string | undefined): Block[] {
  if (!source) return [];
  const asWritten = paragraph([plain(source)]);
  if (source.length > MAX_MARKED_LENGTH || !MAY_HAVE_MARKUP.test(source)) return asWritten;
  try {
    return blocksOfHtml(descriptionHtml(source, { breaks: true }));
  } catch (error) {
    if (error instanceof RangeError) return asWritten;
    throw error;
  }
}
