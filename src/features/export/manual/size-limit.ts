import { flattened, type Block } from './blocks.js';

const MAX_CHARACTERS = 100_000_000;
/** About what the markup around a span takes. */
const SPAN_OVERHEAD = 40;

export class TooLargeError extends Error {
  override readonly name = 'TooLargeError';
}

/** References let a small document stand for gigabytes of text. This stops an export before its memory runs out. */
export class SizeLimit {
  private characters = 0;

  /** Gives the blocks back. */
  count(blocks: Block[]): Block[] {
    for (const { text } of flattened(blocks)) this.characters += text.length + SPAN_OVERHEAD;
    if (this.characters <= MAX_CHARACTERS) return blocks;
    throw new TooLargeError('The file would be too large. Export one service at a time, or export OpenAPI.');
  }
}
