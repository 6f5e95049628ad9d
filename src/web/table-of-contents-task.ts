import { pack, unpack, type Packed } from '../catalog/tasks/packing.js';
import { stringifyJson } from '../openapi/json.js';
import { cutToTableOfContents } from '../openapi/table-of-contents.js';

/** Runs in a worker thread. */
export const tableOfContents = (gzip: Uint8Array): Packed =>
  pack(stringifyJson(cutToTableOfContents(unpack(gzip))));
