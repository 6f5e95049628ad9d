import { createHash } from 'node:crypto';
import { parseJson, type JsonObject } from '../../openapi/json.js';
import { gunzipSync, gzipSync } from '../thread-zlib.js';

/** JSON as it passes between threads and goes out to clients. */
export interface Packed {
  gzip: Uint8Array;
  etag: string;
}

export function pack(json: string): Packed {
  // A small Buffer is a view of a larger one, all of which would be copied to the other thread.
  return { gzip: new Uint8Array(gzipSync(json)), etag: createHash('sha1').update(json).digest('base64url') };
}

export function unpack(gzip: Uint8Array): JsonObject {
  return parseJson(gunzipSync(gzip).toString()) as JsonObject;
}
