import {
  asArray,
  asText,
  isNumeric,
  isObject,
  numberFrom,
  parseJson,
  type ExactNumber,
  type Json,
  type JsonObject,
} from '../json.js';

export type SchemaType = 'string' | 'integer' | 'number' | 'boolean' | 'array' | 'object';

/** The real types, and the Java names that annotations let into documents. */
const TYPE_NAMES: [SchemaType, RegExp][] = [
  ['string', /^(string|file|date|date-?time|uuid|char)$/i],
  ['integer', /^(integer|int|long|short|int32|int64|biginteger)$/i],
  ['number', /^(number|float|double|decimal|bigdecimal)$/i],
  ['boolean', /^bool(ean)?$/i],
  ['array', /^(array|list|set)$/i],
  ['object', /^(object|map)$/i],
];

/** The types that one schema object names, other than null. */
export function declaredTypes({ type }: JsonObject): SchemaType[] {
  if (type === undefined) return [];
  const exact = TYPE_NAMES.find(([name]) => name === type);
  if (exact) return [exact[0]];
  const names = (Array.isArray(type) ? type : [type]).map((name) => asText(name) ?? '');
  const types = names.flatMap((name) => TYPE_NAMES.find(([, pattern]) => pattern.test(name))?.[0] ?? []);
  return [...new Set(types)];
}

/** The type that a schema object without one implies by its other keywords. */
export function impliedType(node: JsonObject): SchemaType | undefined {
  if (node.properties || isObject(node.additionalProperties)) return 'object';
  if (node.items || node.prefixItems) return 'array';
  const value = Array.isArray(node.enum) ? node.enum.find((item) => item !== null) : node.const;
  if (typeof value === 'boolean') return 'boolean';
  if (isNumeric(value)) return /^-?\d+$/.test(String(value)) ? 'integer' : 'number';
  const format = asText(node.format) ?? '';
  if (/^u?int\d+$/.test(format)) return 'integer';
  if (format === 'float' || format === 'double') return 'number';
  const isText = typeof value === 'string' || format || node.pattern || node.contentMediaType;
  return isText ? 'string' : undefined;
}

export function allowsNull(node: JsonObject): boolean {
  const { type } = node;
  const isListed = Array.isArray(type) ? type.includes('null') || type.includes(null) : type === 'null';
  return isListed || node.nullable === true || node['x-nullable'] === true;
}

export function describesFile(node: JsonObject): boolean {
  if (node.type === 'array' || node.properties) return false;
  if (node.type === 'file' || node.format === 'binary') return true;
  const mediaType = asText(node.contentMediaType);
  return mediaType !== undefined && !node.contentEncoding && !/json|xml|^text\//.test(mediaType);
}

export function writtenExamples(node: JsonObject): Json[] {
  const values = [node.example ?? node['x-example'] ?? null, ...asArray(node.examples)];
  return values.filter((value) => value !== null && value !== '');
}

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;

/** Annotations hold only text, so generators write "1" for an integer, "[1]" for a list and 555 for a string. */
export function coerce(value: Json, types: SchemaType[]): Json {
  if (types.length === 0) return value;
  if (typeof value !== 'string') {
    const isScalar = isNumeric(value) || typeof value === 'boolean';
    return isScalar && types.every((type) => type === 'string') ? String(value) : value;
  }
  if (types.includes('string')) return value;
  if (NUMBER.test(value) && (types.includes('integer') || types.includes('number'))) return numberFrom(value);
  if (types.includes('boolean') && /^(true|false)$/.test(value)) return value === 'true';
  if (!/^\s*[[{]/.test(value)) return value;
  try {
    return parseJson(value);
  } catch {
    return value;
  }
}

const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties'] as const;
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties'] as const;
const NUMERIC_LIMITS = [...LOWER_BOUNDS, ...UPPER_BOUNDS, 'multipleOf'] as const;

/** As in OpenAPI 3.1: an exclusive bound is a number. `String(bound)` has every digit. */
export type Limits = Partial<Record<(typeof NUMERIC_LIMITS)[number], number | ExactNumber>> & {
  pattern?: string;
  uniqueItems?: true;
};

/** The tightest limits that the given schema objects set. */
export function limitsOf(parts: JsonObject[]): Limits {
  const limits: Limits = {};
  for (const part of parts) {
    for (const written of NUMERIC_LIMITS) {
      const value = coerce(part[written] ?? null, ['number']);
      if (!isNumeric(value)) continue;
      let keyword = written;
      if (written === 'minimum' && part.exclusiveMinimum === true) keyword = 'exclusiveMinimum';
      if (written === 'maximum' && part.exclusiveMaximum === true) keyword = 'exclusiveMaximum';
      const known = limits[keyword];
      const excess = Number(value) - Number(known);
      const isLower = LOWER_BOUNDS.some((bound) => bound === keyword);
      if (known === undefined || (isLower ? excess > 0 : excess < 0)) limits[keyword] = value;
    }
    const pattern = asText(part.pattern);
    if (pattern) limits.pattern ??= pattern;
    if (part.uniqueItems === true) limits.uniqueItems = true;
  }
  return limits;
}
