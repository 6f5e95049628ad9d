import { createHash } from 'node:crypto';
import { crc32, deflateSync } from 'node:zlib';

const CELLS = 5;
const CELL_PIXELS = 32;
const SIDE = CELLS * CELL_PIXELS;
const SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
const PALETTE_OF_8_BITS = [8, 3, 0, 0, 0];
const BACKGROUND = [240, 240, 244];

/** A mirrored pattern that depends only on the name, as a PNG (https://www.w3.org/TR/png-3/). */
export function avatarOf(name: string): Buffer {
  const hash = createHash('sha256').update(name).digest();
  const colour = [...hash.subarray(-3)].map((value) => 40 + (value % 160));
  // Each row starts with a zero, which says that it is not filtered.
  const rows = Array.from({ length: SIDE }, (_, y) => [
    0,
    ...Array.from({ length: SIDE }, (_, x) => hash.readUInt8(cellAt(x, y)) % 2),
  ]);
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', [...uint32(SIDE), ...uint32(SIDE), ...PALETTE_OF_8_BITS]),
    chunk('PLTE', [...BACKGROUND, ...colour]),
    chunk('IDAT', [...deflateSync(Buffer.from(rows.flat()))]),
    chunk('IEND', []),
  ]);
}

function cellAt(x: number, y: number): number {
  const mirroredX = Math.min(x, SIDE - 1 - x);
  return Math.floor(y / CELL_PIXELS) * CELLS + Math.floor(mirroredX / CELL_PIXELS);
}

function chunk(type: string, data: number[]): Buffer {
  const content = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
  return Buffer.concat([uint32(data.length), content, uint32(crc32(content))]);
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}
