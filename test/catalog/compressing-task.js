import { pack, unpack } from '../../dist/catalog/tasks/packing.js';

/** Spends most of its time setting up zlib streams. */
export function compressForever(_input, report) {
  report('started');
  for (;;) unpack(pack('{}').gzip);
}
