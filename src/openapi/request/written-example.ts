import { isObject, type Json } from '../json.js';
import type { Content } from '../model/model-types.js';
import { percentDecoded } from '../reference.js';
import type { Entry } from './entries.js';
import { fieldValues } from './form-fields.js';
import { pairsOf, queryString } from './write-request.js';

/** An object as a url-encoded body. */
export const formText = (content: Content, value: Json): string =>
  queryString(fieldValues(content, value).flatMap(pairsOf));

/**
 * Shows people how an object or a list is written, with no escapes: `filter[city]=Oslo`. It takes a parameter, a
 * field of a form, or a url-encoded body. A plain value needs no example, and gives nothing.
 */
export function writtenExample(target: Entry | Content, value: Json): string | undefined {
  if (!isObject(value) && !Array.isArray(value)) return undefined;
  if (!('in' in target)) return percentDecoded(formText(target, value)) || undefined;
  const pairs = pairsOf({ entry: target, value });
  if (target.in === 'header') return `${target.name}: ${pairs[0]!.value}`;
  const text = target.in === 'path' ? pairs[0]!.value : queryString(pairs);
  return percentDecoded(target.in === 'cookie' ? text.replaceAll('&', '; ') : text) || undefined;
}
