import { charsetOf, decodeBytes } from '../../core/text.js';
import { DocumentError } from './document-error.js';

/** The text of a document. Throws a DocumentError where the encoding would be a guess. */
export function decodeText(bytes: Uint8Array, contentType?: string): string {
  const charset = charsetOf(contentType);
  const { text, doubtfulLine } = decodeBytes(bytes, charset);
  if (doubtfulLine === undefined) return text;
  throw new DocumentError(
    `it is not valid ${charset?.toUpperCase() ?? 'UTF-8, UTF-16 or GBK'} at line ${doubtfulLine}. ` +
      'Save it as UTF-8, or serve it with its charset in Content-Type, such as "charset=Big5".',
  );
}
