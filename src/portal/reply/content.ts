import { charsetOf, decodeBytes } from '../../core/text.js';
import { essenceOf, mediaKind } from '../../openapi/model/media-type.js';

/** How much of a body is shown. The rest is in the download. */
export const previewBytes = 512_000;

export type Content =
  { kind: 'json' | 'text'; text: string; isCut: boolean } | { kind: 'image' } | { kind: 'file' };

const imageType = /^image\/(png|jpe?g|gif|webp|avif|bmp|svg\+xml|x-icon|vnd\.microsoft\.icon)$/;

/** Control characters other than white space and the escape of coloured logs. */
const binaryCharacter = /[^\P{Cc}\s\u0080-\u009f\u001b]/u; // eslint-disable-line no-control-regex

/** Decides by the reply's own headers and first bytes, whatever the document promised. */
export function contentOf(
  start: Uint8Array,
  isCut: boolean,
  contentType: string,
  disposition: string,
): Content {
  const type = essenceOf(contentType);
  if (imageType.test(type)) return { kind: 'image' };
  const isText = mediaKind(type) !== 'binary';
  const isUnknown = type === '' || type === 'application/octet-stream';
  if (/^\s*attachment/i.test(disposition) || !(isText || isUnknown)) return { kind: 'file' };
  const { text, doubtfulLine } = decodeBytes(start, charsetOf(contentType), isCut);
  if ((doubtfulLine && !isText) || binaryCharacter.test(text) || text.startsWith('%PDF-'))
    return { kind: 'file' };
  const looksLikeJson = /^\s*(\{\s*["}]|\[\s*[[{"\]])/.test(text);
  return { kind: looksLikeJson || mediaKind(type) === 'json' ? 'json' : 'text', text, isCut };
}
