import { allowsType } from '../schema/json-type.js';
import type { SchemaType } from '../schema/schema-keywords.js';
import type { Finding } from './rules.js';

/** No types means any value. */
export interface Typed {
  types: SchemaType[];
  format?: string;
}

export const ANY_TYPE: Typed = { types: [] };

/** Formats that rule out nothing which their type allows in practice. */
const OPEN_FORMATS = new Set([undefined, 'int64', 'double', 'password']);

export function compareTypes(before: Typed, after: Typed): Finding[] {
  const keepsAll = includes(after, before);
  const addsNone = includes(before, after);
  if (keepsAll && addsNone) return [];
  const narrowedOrChanged = addsNone ? 'type-narrowed' : 'type-changed';
  return [{ code: keepsAll ? 'type-widened' : narrowedOrChanged, from: labelOf(before), to: labelOf(after) }];
}

/** Whether some value has both types, so that the rest of their schemas is worth comparing. */
export function overlap(one: Typed, other: Typed): boolean {
  return one.types.some((type) => allows(other, type)) || other.types.some((type) => allows(one, type));
}

export function labelOf({ types, format }: Typed): string {
  return (types.join(' | ') || 'any') + (format ? `(${format})` : '');
}

function includes(wide: Typed, narrow: Typed): boolean {
  if (wide.types.length === 0) return true;
  if (narrow.types.length === 0 || !narrow.types.every((type) => allows(wide, type))) return false;
  return OPEN_FORMATS.has(wide.format) || wide.format === narrow.format;
}

const allows = ({ types }: Typed, type: SchemaType): boolean => types.length > 0 && allowsType(types, type);
