import { entriesOf, isObject, type Json } from './json.js';
import type { ParameterStyle, Serialization } from './model-types.js';
import { valueText } from './schema-label.js';

type Style = Pick<Serialization, 'style' | 'explode'>;
type Pair = [name: string, text: string];

const DELIMITERS: Partial<Record<ParameterStyle, string>> = {
  spaceDelimited: ' ',
  pipeDelimited: '|',
  tabDelimited: '\t',
};

const textOf = (value: Json): string => (value === null ? '' : valueText(value));

/** A value as the fields of a query, a cookie or a form. Nothing is percent-encoded yet. */
export function parameterPairs(name: string, value: Json, { style, explode }: Style): Pair[] {
  if (style === 'deepObject') return deepPairs(name, value);
  if (!explode) return [[name, partsOf(value).join(DELIMITERS[style] ?? ',')]];
  const members: [string, Json][] = isObject(value) ? entriesOf(value) : [[name, value]];
  return members.flatMap(([key, member]) => [member].flat().map((item): Pair => [key, textOf(item)]));
}

/** A value as it stands in a path or a header (RFC 6570). `encode` is applied between the delimiters. */
export function parameterText(
  name: string,
  value: Json,
  { style, explode }: Style,
  encode = (text: string): string => text,
): string {
  const prefix = style === 'label' ? '.' : style === 'matrix' ? ';' : '';
  const label = style === 'matrix' ? `${encode(name)}=` : '';
  if (!explode) return prefix + label + partsOf(value).map(encode).join(',');
  const parts = isObject(value)
    ? entriesOf(value).map(([key, member]) => `${encode(key)}=${encode(textOf(member))}`)
    : partsOf(value).map((part) => label + encode(part));
  return prefix + parts.join(prefix || ',');
}

function partsOf(value: Json): string[] {
  return (isObject(value) ? entriesOf(value).flat(1) : [value].flat()).map(textOf);
}

function deepPairs(name: string, value: Json): Pair[] {
  if (Array.isArray(value)) return value.flatMap((item, index) => deepPairs(`${name}[${index}]`, item));
  if (!isObject(value)) return [[name, textOf(value)]];
  return entriesOf(value).flatMap(([key, member]) => deepPairs(`${name}[${key}]`, member));
}
