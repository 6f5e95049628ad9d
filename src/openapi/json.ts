import { scanJson } from './reading/json-scanner.js';

export type Json = null | boolean | number | string | ExactNumber | Json[] | JsonObject;

/** A plain object. Use `keysOf`, `entriesOf` and `objectOf` where the order of keys such as "404" matters. */
export interface JsonObject {
  [key: string]: Json;
}

/** A number that a JavaScript number would spell differently: 9223372036854775807, 10.50, 1e3. */
export class ExactNumber {
  constructor(readonly text: string) {}

  toString(): string {
    return this.text;
  }

  /** For libraries that know only native numbers. `stringifyJson` writes every digit. */
  toJSON(): number {
    return Number(this.text);
  }
}

export function numberFrom(text: string): number | ExactNumber {
  const value = Number(text);
  return String(value) === text ? value : new ExactNumber(text);
}

export function isNumeric(value: unknown): value is number | ExactNumber {
  return typeof value === 'number' || value instanceof ExactNumber;
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isNumeric(value);
}

export function asObject(value: Json | undefined): JsonObject {
  return isObject(value) ? value : {};
}

export function asArray(value: Json | undefined): Json[] {
  return Array.isArray(value) ? value : [];
}

/** Text that is not empty. Numbers count, because YAML reads `version: 1.0` as one. */
export function asText(value: Json | undefined): string | undefined {
  if (isNumeric(value)) return String(value);
  return typeof value === 'string' && value !== '' ? value : undefined;
}

/** A lookup by a key that a document chose, which may be `constructor` or `__proto__`. */
export function member(object: JsonObject, key: string): Json | undefined {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

/** JavaScript lists integer-like keys first, so objects that have some keep their written order here. */
const writtenOrder = new WeakMap<JsonObject, string[]>();

const INTEGER = /^\d+$/;

/** An object with its keys in the given order. Undefined values are left out. */
export function objectOf(entries: Iterable<readonly [string, Json | undefined]>): JsonObject {
  const object: JsonObject = {};
  let written: string[] | undefined;
  for (const [key, value] of entries) {
    if (value === undefined) continue;
    if (!written && key.charCodeAt(0) <= 0x39 && INTEGER.test(key)) written = Object.keys(object);
    if (written && !Object.hasOwn(object, key)) written.push(key);
    setMember(object, key, value);
  }
  if (written && Object.keys(object).some((key, index) => key !== written[index]))
    writtenOrder.set(object, written);
  return object;
}

/** An object of the given fields, without those that are undefined. */
export function compact(fields: Record<string, Json | undefined>): JsonObject {
  const object: JsonObject = {};
  for (const key in fields) {
    const value = fields[key];
    if (value !== undefined) setMember(object, key, value);
  }
  return object;
}

/** Assigning to `__proto__` would change the prototype. */
function setMember(object: JsonObject, key: string, value: Json): void {
  if (key !== '__proto__') object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

export function keysOf(object: JsonObject): string[] {
  const keys = Object.keys(object);
  const written = writtenOrder.get(object);
  if (!written) return keys;
  return [...new Set([...written.filter((key) => Object.hasOwn(object, key)), ...keys])];
}

/** The entries in written order; none if the value is not an object. */
export function entriesOf(value: Json | undefined): [string, Json][] {
  return isObject(value) ? keysOf(value).map((key) => [key, value[key] as Json]) : [];
}

export function copyJson(value: Json): Json {
  if (Array.isArray(value)) return value.map(copyJson);
  return isObject(value) ? objectOf(entriesOf(value).map(([key, item]) => [key, copyJson(item)])) : value;
}

/** Like `JSON.parse`, but every digit and the order of keys survive. Throws a SyntaxError. */
export function parseJson(text: string): Json {
  const value = JSON.parse(text) as Json;
  return survivesNativeParse(text) ? value : parseExactly(text);
}

export function stringifyJson(value: Json, indent = 0): string {
  if (isNative(value)) return JSON.stringify(value, null, indent) ?? 'null';
  const step = ' '.repeat(indent);
  const colon = indent ? ': ' : ':';

  function write(node: Json, margin: string): string {
    if (node instanceof ExactNumber) return node.text;
    if (typeof node !== 'object' || node === null) return JSON.stringify(node) ?? 'null';
    const inner = margin + step;
    const members = Array.isArray(node)
      ? node.map((item) => write(item, inner))
      : entriesOf(node)
          .filter(([, item]) => item !== undefined)
          .map(([key, item]) => JSON.stringify(key) + colon + write(item, inner));
    const body = members.length > 0 ? inner + members.join(`,${inner}`) + margin : '';
    return Array.isArray(node) ? `[${body}]` : `{${body}}`;
  }

  return write(value, indent ? '\n' : '');
}

/** Whether `JSON.stringify`, which is several times faster, writes the same text. */
function isNative(value: Json | undefined): boolean {
  if (typeof value !== 'object' || value === null) return true;
  if (Array.isArray(value)) return value.every(isNative);
  if (value instanceof ExactNumber || writtenOrder.has(value)) return false;
  for (const key in value) if (!isNative(value[key])) return false;
  return true;
}

function survivesNativeParse(text: string): boolean {
  // For each open object, its last key as a number: Infinity once a key was not an integer.
  const lastKeys: number[] = [];
  let survives = true;
  scanJson(text, (token, start, end) => {
    if (token === '{') lastKeys.push(-1);
    else if (token === '}') lastKeys.pop();
    else if (token === 'number') survives &&= typeof numberFrom(text.slice(start, end)) === 'number';
    else if (token === 'key') {
      const key = text.charCodeAt(start + 1) <= 0x39 ? text.slice(start + 1, end - 1) : '';
      const isInteger = INTEGER.test(key);
      if (isInteger && Number(key) <= (lastKeys.at(-1) ?? -1)) survives = false;
      lastKeys[lastKeys.length - 1] = isInteger ? Number(key) : Infinity;
    }
  });
  return survives;
}

function parseExactly(text: string): Json {
  // An open object holds its keys and values in turn.
  const parents: Json[][] = [];
  let open: Json[] = [];
  scanJson(text, (token, start, end) => {
    if (token === '{' || token === '[') {
      parents.push(open);
      open = [];
    } else if (token === '}' || token === ']') {
      const closed = token === '}' ? objectOf(pairs(open)) : open;
      open = parents.pop() ?? [];
      open.push(closed);
    } else {
      const source = text.slice(start, end);
      open.push(token === 'number' ? numberFrom(source) : (JSON.parse(source) as Json));
    }
  });
  return open[0] ?? null;
}

function pairs(flat: Json[]): [string, Json | undefined][] {
  const entries: [string, Json | undefined][] = [];
  for (let index = 0; index < flat.length; index += 2) entries.push([flat[index] as string, flat[index + 1]]);
  return entries;
}
