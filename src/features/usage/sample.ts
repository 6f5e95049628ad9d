import type { OperationIndex, Indexed } from '../../openapi/operation-index.js';

/** A JSON body as it was on the wire. */
export interface SampledBody {
  bytes: Uint8Array;
  /** Its `Content-Encoding`. */
  encoding?: string;
}

/** One call that a service answered. It holds values, so it lives only until it has been checked. */
export interface Sample {
  status: number;
  /** Raw, with its `?`, or empty. */
  query: string;
  request?: SampledBody;
  response?: SampledBody;
}

export const isJsonType = (contentType = ''): boolean =>
  /^application\/([\w.-]+\+)?json\s*(;|$)/i.test(contentType);

/** Servers read a path alike with `;parameters`, and many with a slash at its end. */
export function findOperation<Item extends Indexed>(
  index: OperationIndex<Item>,
  method: string,
  path: string,
): Item | undefined {
  const found = index.match(method, path);
  if (found || !(path.endsWith('/') || path.includes(';'))) return found;
  return index.match(method, path.replace(/;[^/]*/g, '').replace(/(?<=.)\/$/, ''));
}
