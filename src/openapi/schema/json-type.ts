import { isNumeric, type Json } from '../json.js';
import type { SchemaType } from './schema-keywords.js';

export function jsonTypeOf(value: Exclude<Json, null>): SchemaType {
  if (isNumeric(value)) return Number.isInteger(Number(value)) ? 'integer' : 'number';
  return Array.isArray(value) ? 'array' : (typeof value as 'string' | 'boolean' | 'object');
}

/** No types allow any. */
export function allowsType(types: SchemaType[], type: SchemaType): boolean {
  return types.length === 0 || types.includes(type) || (type === 'integer' && types.includes('number'));
}
