import type { JsonObject } from '../../openapi/json.js';
import { walk } from '../../openapi/walk.js';

const MAX_NAMED = 3;

/** Generators give `int64` the type `number`, which loses the last digits of a 19-digit id without an error. */
export function largeIntegerWarnings(document: JsonObject): string[] {
  const places = placesIn(document);
  if (places.length === 0) return [];
  const named = places.slice(0, MAX_NAMED).join(', ');
  const rest = places.length > MAX_NAMED ? ` and ${places.length - MAX_NAMED} more` : '';
  return [
    `The API has int64 integers: ${named}${rest}. A JavaScript or TypeScript client rounds those above 2^53, ` +
      'so the id 1790123456789012345 becomes 1790123456789012200. Have the service write such ids as strings ' +
      '(Jackson: ToStringSerializer), or give the client a JSON parser that keeps every digit, such as lossless-json.',
  ];
}

/** Such as `Order.id`, or `/orders/{id} id` for a parameter. */
function placesIn(document: JsonObject): string[] {
  const places = new Set<string>();
  walk<string>(document, 'Document', (node, type, keys, place = '') => {
    const [folder, name] = keys.slice(-2);
    if (type === 'Schema' && folder === 'properties') place += `.${name}`;
    else if (type === 'PathItem' || (type === 'Schema' && folder === 'schemas')) place = String(name);
    else if (type === 'Parameter' && typeof node.name === 'string') place += ` ${node.name}`;
    const isLong = node.format === 'int64' || node.format === 'uint64';
    if (type === 'Schema' && isLong && [node.type].flat().includes('integer')) places.add(place);
    return place;
  });
  return [...places];
}
