import { isObject, type Json } from '../json.js';
import { DocumentError } from './document-error.js';

/** Real documents stay under 40 levels. The limit lets everything after the reader use recursion. */
export const MAX_NESTING = 200;

export function tooDeep(): DocumentError {
  return new DocumentError(
    `it is nested more than ${MAX_NESTING} levels deep. Use $ref for recursive structures.`,
  );
}

export function checkNesting(value: Json, depth = 0): void {
  if (!isObject(value) && !Array.isArray(value)) return;
  if (depth >= MAX_NESTING) throw tooDeep();
  if (Array.isArray(value)) for (const item of value) checkNesting(item, depth + 1);
  else for (const key in value) checkNesting(value[key]!, depth + 1);
}
