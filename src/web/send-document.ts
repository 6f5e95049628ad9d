import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Request, Response } from 'express';
import type { Packed } from '../catalog/tasks/packing.js';

/** Sends gzipped JSON as it is, or unpacks it on the way for a client that takes no gzip. */
export function sendDocument(request: Request, response: Response, { gzip, etag }: Packed): void {
  response.vary('Accept-Encoding').set({
    ETag: `W/"${etag}"`,
    'Cache-Control': 'private, no-cache',
    'X-Content-Type-Options': 'nosniff',
  });
  // Not `request.fresh`, which is false for the `Cache-Control: no-cache` that fetch() adds to such a request.
  if (request.get('If-None-Match')?.includes(`"${etag}"`)) return void response.status(304).end();
  response.type('json');
  if (request.acceptsEncodings('gzip')) {
    return void response.set({ 'Content-Encoding': 'gzip', 'Content-Length': gzip.length }).end(gzip);
  }
  // The only failure is a client that leaves.
  pipeline(Readable.from([gzip]), createGunzip({ chunkSize: 256 * 1024 }), response, () => {});
}
