import { decodeBytes } from '../../core/text.js';

/** A parameter of a header such as Content-Type, without its quotes. */
export function parameterOf(header: string, name: string): string | undefined {
  for (const [, key, quoted, bare] of header.matchAll(
    /(?:^|;)\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g,
  )) {
    if (key!.toLowerCase() === name) return quoted?.replace(/\\(["\\])/g, '$1') ?? bare!.trim();
  }
  return undefined;
}

/** A browser gives a header as one character for each byte. */
export const decodeByteString = (text: string, charset?: string): string =>
  decodeBytes(
    Uint8Array.from(text, (character) => character.charCodeAt(0)),
    charset,
  ).text;
