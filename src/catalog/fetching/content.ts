import { createHash } from 'node:crypto';
import type { Readable } from 'node:stream';
import { tooLarge } from './fetch-error.js';

export interface Content {
  bytes: Buffer;
  hash: string;
  contentType?: string;
}

/** Hashes chunk by chunk, so that a large document costs the main thread no long pause. */
export async function readContent(stream: Readable, what: string, maxSize: number): Promise<Content> {
  const hash = createHash('sha256');
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxSize) throw tooLarge(what, maxSize);
    hash.update(chunk);
    chunks.push(chunk);
  }
  return { bytes: Buffer.concat(chunks), hash: hash.digest('base64url') };
}

/** A document's bytes, and the way to the files that it refers to. */
export interface Retrieved extends Content {
  /** What messages call it. It holds no internal address. */
  label: string;
  /** What its references are resolved against. */
  url: string;
  /** Rejects a URL that is outside the document's service or folder. */
  sibling(url: string): Promise<Content>;
}
