export interface Decoded {
  text: string;
  /** Set when the bytes are in no encoding that can be told for sure. */
  doubt?: { message: string; offset: number };
}

/** Reads UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, then GBK, and last Windows-1252. */
export function decode(bytes: Buffer): Decoded {
  const unicode = decodeWide(bytes) ?? strictly('utf-8', bytes);
  if (unicode !== undefined) return { text: unicode };

  const damaged = bytes.toString();
  const count = (pattern: RegExp): number => damaged.match(pattern)?.length ?? 0;
  const faults = count(/\uFFFD/g);
  // Chinese in UTF-8 is often valid GBK too, but GBK seldom makes a valid sequence of three bytes.
  const mayBeGbk = count(/[\u0800-\uFFFC]/g) <= faults && looksLikeGbk(bytes);
  const gbk = mayBeGbk ? strictly('gb18030', bytes) : undefined;
  if (gbk !== undefined) return { text: gbk };

  if (count(/[\x80-\uFFFC]/g) >= faults) {
    const message = 'the file is UTF-8, but this line has a byte that is not. Type that character again.';
    return { text: damaged, doubt: { message, offset: damaged.indexOf('\uFFFD') } };
  }
  const text = new TextDecoder('windows-1252').decode(bytes);
  const message =
    'this file is not in UTF-8, UTF-16 or GBK, so it was read as Windows-1252. Save it as UTF-8.';
  return { text, doubt: { message, offset: text.search(/[^\0-\x7f]/) } };
}

/** Configuration starts with an ASCII character, so without a mark the zero bytes tell the encoding. */
function decodeWide(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe|..00)0000/.test(start)) return decodeUtf32(bytes, (offset) => bytes.readUInt32LE(offset));
  if (/^0000(feff|00..)/.test(start)) return decodeUtf32(bytes, (offset) => bytes.readUInt32BE(offset));
  if (/^(fffe|..00)/.test(start)) return strictly('utf-16le', bytes);
  if (/^(feff|00..)/.test(start)) return strictly('utf-16be', bytes);
  return undefined;
}

function decodeUtf32(bytes: Buffer, read: (offset: number) => number): string | undefined {
  const points = Array.from({ length: Math.floor(bytes.length / 4) }, (_, index) => read(index * 4));
  if (points.some((point) => point > 0x10ffff)) return undefined;
  return points.map((point) => String.fromCodePoint(point)).join('');
}

function strictly(encoding: string, bytes: Buffer): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** An accented Latin letter before a plain one is valid GBK too, but common Chinese has two high bytes. */
function looksLikeGbk(bytes: Buffer): boolean {
  const pairs = bytes.toString('latin1').match(/[\x81-\xfe][^]/g) ?? [];
  return pairs.filter((pair) => pair.charCodeAt(1) >= 0xa1).length > pairs.length / 2;
}
