import { entriesOf, isNumeric, type Json } from '../../openapi/json.js';
import type { NamedText } from '../../openapi/request/api-request.js';

/** A field or header of a reply that could be a token. */
export interface TokenSource {
  /** Such as `data.token` or `Header x-auth-token`. */
  place: string;
  value: string;
}

const ordinaryHeader =
  /^(content-.*|access-control-.*|cache-control|connection|date|etag|expires|keep-alive|last-modified|pragma|server|transfer-encoding|vary|x-(content-type-options|frame-options|powered-by|request-id|xss-protection))$/;

const mostSources = 500;
const deepest = 8;

function collect(value: Json, path: string[], found: TokenSource[]): void {
  if (found.length >= mostSources || path.length > deepest) return;
  if ((typeof value === 'string' && value !== '') || isNumeric(value))
    found.push({ place: path.join('.') || 'Body', value: String(value) });
  for (const [key, child] of Array.isArray(value) ? value.entries() : entriesOf(value))
    collect(child, [...path, String(key)], found);
}

const likely = [/(access.?token|^token|\.token|authorization|jwt|token.?value)$/i, /token|session|key/i];

function rankOf({ place }: TokenSource): number {
  const rank = likely.findIndex((pattern) => pattern.test(place));
  return rank === -1 ? likely.length : rank;
}

/** The likeliest first. */
export function tokenSources(body: Json, headers: NamedText[]): TokenSource[] {
  const found: TokenSource[] = [];
  collect(body, [], found);
  return [
    ...found,
    ...headers
      .filter(([name]) => !ordinaryHeader.test(name))
      .map(([name, value]) => ({ place: `Header ${name}`, value })),
  ].sort((a, b) => rankOf(a) - rankOf(b));
}
