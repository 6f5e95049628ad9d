import { stringifyJson, type Json } from '../json.js';
import type { Schema } from './schema.js';
import type { Limits } from './schema-keywords.js';

const MAX_DEPTH = 4;
const MAX_BRANCHES = 4;

/** A short name for a schema's type: `Pet[]`, `integer(int64)`, `map<string, Pet>`, `Cat | Dog`, `file`. */
export function typeLabel(schema: Schema): string {
  return labelAt(schema, 0);
}

function labelAt(schema: Schema, depth: number): string {
  if (schema.isFile) return 'file';
  const { name = schema.missing, types, format, items, additionalProperties: values, choices } = schema;
  const isScalar = types.length > 0 && !types.includes('object') && !items;
  if (name !== undefined && !isScalar) return name;
  if (depth >= MAX_DEPTH) return '…';
  if (items) {
    const { tuple } = schema;
    const itemLabel = (item: Schema): string => labelAt(item, depth + 1) + (item.nullable ? ' | null' : '');
    const listOf = (item: Schema): string => `${itemLabel(item).replace(/^.* \| .*$/s, '($&)')}[]`;
    const positions = tuple?.positions.slice(0, MAX_BRANCHES + 1);
    const members = positions?.map((item, at) => (at < MAX_BRANCHES ? itemLabel(item) : '…'));
    if (tuple?.rest) members?.push(`...${listOf(tuple.rest)}`);
    const list = members ? `[${members.join(', ')}]` : listOf(items);
    return types.map((type) => (type === 'array' ? list : type)).join(' | ');
  }
  if (choices.length > 0 && !isScalar && schema.properties.length === 0) {
    const unions = choices.map(({ branches }) => {
      const shown = branches.slice(0, MAX_BRANCHES).map((branch) => labelAt(branch.schema, depth + 1));
      return [...new Set(shown), ...(branches.length > MAX_BRANCHES ? ['…'] : [])].join(' | ');
    });
    return unions.map((union) => (unions.length > 1 ? `(${union})` : union)).join(' & ');
  }
  if (values && schema.properties.length === 0) return `map<string, ${labelAt(values, depth + 1)}>`;
  if (types.length === 1 && format && isScalar) return `${types.join()}(${format})`;
  return types.join(' | ') || 'any';
}

type Bound = Limits['minimum'];

/** A schema's limits in notation that needs no translation: `≥ 1`, `length 3..20`, `/^\d+$/`. */
export function limitLabels({ limits, types }: Schema): string[] {
  const signed = (sign: string, bound: Bound): string | undefined =>
    bound === undefined ? undefined : `${sign} ${String(bound)}`;
  const range = (subject: string, lower: Bound, upper: Bound): string | undefined => {
    if (!Number(lower)) return signed(`${subject} ≤`, upper);
    return upper === undefined
      ? signed(`${subject} ≥`, lower)
      : `${subject} ${String(lower)}..${String(upper)}`;
  };
  return [
    signed('≥', limits.minimum),
    signed('>', limits.exclusiveMinimum),
    signed('≤', limits.maximum),
    signed('<', limits.exclusiveMaximum),
    signed('multiple of', limits.multipleOf),
    range('length', limits.minLength, limits.maxLength),
    range('items', limits.minItems, limits.maxItems),
    range('properties', limits.minProperties, limits.maxProperties),
    // Kubernetes sets it on every parameter, lists or not.
    types.includes('array') ? limits.uniqueItems && 'unique' : undefined,
    limits.pattern && `/${limits.pattern}/`,
  ].filter((label) => label !== undefined);
}

/** A value as a person would type it into a field: text without quotes, anything else as JSON. */
export function valueText(value: Json): string {
  return typeof value === 'string' ? value : stringifyJson(value);
}
