import { entriesOf, isObject, type Json, type JsonObject } from '../../openapi/json.js';

const MAX_NAMED = 3;

/** Generators give `int64` the type `number`, which loses the last digits of a 19-digit id without an error. */
export function largeIntegerWarnings(document: JsonObject): string[] {
  const places = [...new Set(placesIn(document, ''))];
  if (places.length === 0) return [];
  const named = places.slice(0, MAX_NAMED).join(', ');
  const rest = places.length > MAX_NAMED ? ` and ${places.length - MAX_NAMED} more` : '';
  return [
    `The API has int64 integers: ${named}${rest}. A JavaScript or TypeScript client rounds those above 2^53, ` +
      'so the id 1790123456789012345 becomes 1790123456789012200. Have the service write such ids as strings ' +
      '(Jackson: ToStringSerializer), or give the client a JSON parser that keeps every digit, such as lossless-json.',
  ];
}

function* placesIn(node: Json, name: string, key = ''): Generator<string> {
  if (Array.isArray(node)) for (const item of node) yield* placesIn(item, name);
  if (!isObject(node)) return;
  if ((node.format === 'int64' || node.format === 'uint64') && [node.type].flat().includes('integer'))
    yield name;
  const own = typeof node.name === 'string' && node.in ? `${name} ${node.name}` : name;
  for (const [each, child] of entriesOf(node)) {
    if (typeof child !== 'object') continue;
    if (key === 'properties') yield* placesIn(child, `${own}.${each}`);
    else yield* placesIn(child, key === 'schemas' || key === 'paths' ? each : own, each);
  }
}
