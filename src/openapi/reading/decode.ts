import { DocumentError } from './document-error.js';

const BYTE_ORDER_MARKS: [string, number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** The text of a document, by its byte-order mark, the charset in its Content-Type, or else as UTF-8. */
export function decodeText(bytes: Uint8Array, contentType = ''): string {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];
  const declared = /charset\s*=\s*"?([\w.:-]+)/i.exec(contentType)?.[1]?.toLowerCase();
  const charset = marked ?? wideCharset(bytes) ?? declared ?? 'utf-8';
  // Servlet containers declare ISO-8859-1 by default, whatever the application wrote.
  const candidates = /^(iso-?8859-1|latin1|(us-)?ascii)$/.test(charset) ? ['utf-8', charset] : [charset];
  for (const candidate of candidates) {
    const text = decodeAs(bytes, candidate);
    if (text !== undefined) return text.replace(/^\uFEFF+/, '');
  }
  throw new DocumentError(
    `it is not valid ${charset.toUpperCase()}${firstBadLine(bytes, charset)}. ` +
      'Save it as UTF-8, or serve it with its charset in Content-Type, such as "charset=GBK".',
  );
}

/** JSON and YAML start with an ASCII character, so zero bytes around it tell UTF-16 and UTF-32 (YAML 1.2, 5.2). */
function wideCharset([first, second, third]: Uint8Array): string | undefined {
  if (first === 0) return second === 0 ? 'utf-32be' : 'utf-16be';
  if (second === 0) return third === 0 ? 'utf-32le' : 'utf-16le';
  return undefined;
}

function decodeAs(bytes: Uint8Array, charset: string): string | undefined {
  let decoder;
  try {
    decoder = new TextDecoder(charset, { fatal: true });
  } catch {
    throw new DocumentError(`its charset ${charset.toUpperCase()} is not supported. Use UTF-8.`);
  }
  try {
    return decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

function firstBadLine(bytes: Uint8Array, charset: string): string {
  const text = new TextDecoder(charset).decode(bytes);
  return ` at line ${text.slice(0, text.indexOf('\uFFFD')).split('\n').length}`;
}
