/** A parameter of a header such as Content-Type, without its quotes. */
export function parameterOf(header: string, name: string): string | undefined {
  for (const [, key, quoted, bare] of header.matchAll(
    /(?:^|;)\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g,
  )) {
    if (key!.toLowerCase() === name) return quoted?.replace(/\\(["\\])/g, '$1') ?? bare!.trim();
  }
  return undefined;
}

/**
 * In the declared charset, or else in UTF-8, or else in the encoding of Chinese Windows. Undefined if none
 * fits. With `isCut`, half a character at the end is no fault.
 */
export function decodeText(bytes: Uint8Array, charset?: string, isCut = false): string | undefined {
  for (const label of [charset ?? 'utf-8', 'utf-8', 'gb18030']) {
    try {
      return new TextDecoder(label, { fatal: true }).decode(bytes, { stream: isCut });
    } catch {
      continue;
    }
  }
  return undefined;
}

/** A browser gives a header as one character for each byte. */
export const decodeByteString = (text: string, charset?: string): string =>
  decodeText(
    Uint8Array.from(text, (character) => character.charCodeAt(0)),
    charset,
  ) ?? text;
