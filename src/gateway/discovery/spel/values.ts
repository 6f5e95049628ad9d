import { javaRegex } from '../../../config/java-regex.js';
import { javaReplacer } from '../../../config/java-replace.js';
import { didYouMean } from '../../../config/problem.js';
import { originOf, type Instance } from '../instance.js';

export type Value = string | number | boolean | null | Value[] | Map<string, string>;

type Property = (instance: Instance) => Value;
type Method = (target: Value, ...args: Value[]) => Value;

const properties = new Map<string, Property>([
  ['serviceId', ({ serviceId }) => serviceId],
  ['host', ({ host }) => host],
  ['port', ({ port }) => port],
  ['secure', ({ secure }) => secure],
  ['scheme', ({ secure }) => (secure ? 'https' : 'http')],
  ['uri', originOf],
  ['metadata', ({ metadata }) => new Map(Object.entries(metadata))],
]);

const methods = new Map<string, Method>(
  Object.entries({
    toLowerCase: (target) => asString(target).toLowerCase(),
    toUpperCase: (target) => asString(target).toUpperCase(),
    trim: (target) => asString(target).trim(),
    length: (target) => asString(target).length,
    isEmpty: (target) => (target instanceof Map ? target.size : asString(target).length) === 0,
    concat: (target, tail) => asString(target) + asString(tail),
    equals: (target, other) => target === other,
    equalsIgnoreCase: (target, other) =>
      other !== null && asString(target).toLowerCase() === asString(other).toLowerCase(),
    startsWith: (target, prefix) => asString(target).startsWith(asString(prefix)),
    endsWith: (target, suffix) => asString(target).endsWith(asString(suffix)),
    contains: (target, part) =>
      Array.isArray(target) ? target.includes(part) : asString(target).includes(asString(part)),
    indexOf: (target, part) => asString(target).indexOf(asString(part)),
    lastIndexOf: (target, part) => asString(target).lastIndexOf(asString(part)),
    substring,
    split: (target, regex) => asString(target).split(javaRegex(asString(regex))),
    matches: (target, regex) => javaRegex(asString(regex), { whole: true }).test(asString(target)),
    replace: (target, part, replacement) =>
      asString(target).replaceAll(asString(part), () => asString(replacement)),
    replaceFirst: (target, regex, replacement) =>
      asString(target).replace(javaRegex(asString(regex)), asString(replacement)),
    replaceAll: (target, regex, replacement) =>
      javaReplacer(asString(regex), asString(replacement))(asString(target)),
    containsKey: (target, key) => asMap(target).has(asString(key)),
    get: (target, key) => elementOf(target, key),
    getOrDefault: (target, key, fallback) => elementOf(target, key) ?? fallback,
  } satisfies Record<string, Method>),
).set('toString', (target) => toText(target));

/** Accepts the getter's name too: `getServiceId` for `serviceId`. */
export function propertyNamed(name: string): Property {
  const plain = name.replace(/^(?:get|is)([A-Z])/, (_, initial: string) => initial.toLowerCase());
  const property = properties.get(plain);
  if (property) return property;
  throw new Error(`"${name}" is not one of ${[...properties.keys()].join(', ')}. Text needs single quotes`);
}

export function methodNamed(name: string, argumentCount: number): Method {
  const method = methods.get(name);
  if (!method) throw new Error(`the method ${name}() is not supported.${didYouMean(name, methods.keys())}`);
  const fits = argumentCount === method.length - 1 || (method === substring && argumentCount === 2);
  if (!fits) throw new Error(`${name}() with ${argumentCount} argument(s) is not supported`);
  return method;
}

function substring(target: Value, from: Value, to: Value = asString(target).length): string {
  const [text, start, end] = [asString(target), asNumber(from), asNumber(to)];
  if (start < 0 || start > end || end > text.length)
    throw new Error(`"${text}" has no substring(${start}, ${end})`);
  return text.slice(start, end);
}

export function elementOf(target: Value, key: Value): Value {
  return (Array.isArray(target) ? target[asNumber(key)] : asMap(target).get(toText(key))) ?? null;
}

/** As Java joins a value to a string: a missing one reads `null`. */
export function toText(value: Value): string {
  if (value !== null && typeof value === 'object') throw mismatch('text', value);
  return String(value);
}

/** Spring converts text, so `metadata['edge']` alone is a condition. */
export function asBoolean(value: Value): boolean {
  const text = toText(value ?? false).toLowerCase();
  if (['true', 'on', 'yes', '1'].includes(text)) return true;
  if (['false', 'off', 'no', '0', ''].includes(text)) return false;
  throw mismatch('true or false', value);
}

export function asNumber(value: Value): number {
  if (typeof value !== 'number') throw mismatch('a number', value);
  return value;
}

function asString(value: Value): string {
  if (typeof value !== 'string') throw mismatch('text', value);
  return value;
}

function asMap(value: Value): Map<string, string> {
  if (!(value instanceof Map)) throw mismatch('a map', value);
  return value;
}

function mismatch(expected: string, value: Value): Error {
  return new Error(
    `expected ${expected}, but found ${value instanceof Map ? 'a map' : JSON.stringify(value)}`,
  );
}
