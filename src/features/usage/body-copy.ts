import type { Readable } from 'node:stream';
import type { HeaderList } from '../../gateway/proxy/header-list.js';
import { mediaKind } from '../../openapi/model/media-type.js';
import type { SampledBody } from './sample.js';

/** Filled in as the body passes. */
export interface BodyCopy {
  /** Set once all of it has passed, if it was within the limit. */
  body?: SampledBody;
  isPassing: boolean;
}

/** Nothing for a body that is no JSON, or is known to be too large. */
export function copyBody(
  source: Buffer | Readable | undefined,
  headers: HeaderList,
  limit: number,
): BodyCopy | undefined {
  const type = headers.get('Content-Type') ?? '';
  if (!source || mediaKind(type) !== 'json') return undefined;
  const encoding = headers.get('Content-Encoding');
  // A small Buffer is a view of a larger one, all of which would be kept, and copied to the other thread.
  const sampled = (bytes: Buffer): SampledBody => ({ bytes: new Uint8Array(bytes), type, encoding });
  if (Buffer.isBuffer(source))
    return source.length > limit ? undefined : { body: sampled(source), isPassing: false };
  if (source.destroyed || Number(headers.get('Content-Length')) > limit) return undefined;

  const copy: BodyCopy = { isPassing: true };
  let chunks: Buffer[] = [];
  let size = 0;
  overhear(source, (event, chunk) => {
    if (!copy.isPassing) return;
    if (event === 'data' && Buffer.isBuffer(chunk) && (size += chunk.length) <= limit)
      return void chunks.push(chunk);
    if (event !== 'data' && event !== 'end' && event !== 'close') return;
    if (event === 'end') copy.body = sampled(Buffer.concat(chunks));
    copy.isPassing = false;
    chunks = [];
  });
  return copy;
}

/** A listener for `data` would make the stream flow, and a stream in between would read ahead. */
function overhear(stream: Readable, listener: (event: string | symbol, value: unknown) => void): void {
  const emit = stream.emit.bind(stream);
  stream.emit = (event: string | symbol, ...values: unknown[]): boolean => {
    listener(event, values[0]);
    return emit(event, ...values);
  };
}
