import { asObject, isObject, member, type Json, type JsonObject } from './json.js';

export interface Target {
  value: Json;
  /** The keys that lead to it from the root. */
  keys: string[];
}

/** The `$ref` of a node. A property that is merely named `$ref` holds a schema, not text. */
export function referenceOf(node: Json | undefined): string | undefined {
  return isObject(node) && typeof node.$ref === 'string' ? node.$ref : undefined;
}

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Finds what a local `$ref` points to, whether it is written raw or percent-encoded. */
export function findTarget(root: Json, reference: string): Target | undefined {
  if (reference === '#') return { value: root, keys: [] };
  if (!reference.startsWith('#/')) return findSchema(root, reference);
  const follow = (text: string): Target | undefined =>
    targetAt(root, text.split('/').slice(1).map(unescapeKey));
  return follow(reference) ?? follow(percentDecoded(reference)) ?? findMisplaced(root, reference);
}

function targetAt(root: Json, keys: string[]): Target | undefined {
  const value = valueAt(root, keys);
  return value === undefined ? undefined : { value, keys };
}

export function valueAt(root: Json | undefined, keys: readonly (string | number)[]): Json | undefined {
  let value = root;
  for (const key of keys) {
    if (Array.isArray(value)) value = value[Number(key)];
    else value = isObject(value) ? member(value, String(key)) : undefined;
  }
  return value;
}

/** The object at a place in a document, which is made if it is not there. */
export const folderAt = (root: JsonObject, keys: string[]): JsonObject =>
  keys.reduce((owner, key) => (owner[key] = asObject(owner[key])), root);

export const escapeKey = (key: string): string => key.replaceAll('~', '~0').replaceAll('/', '~1');

function unescapeKey(key: string): string {
  return key.includes('~') ? key.replaceAll('~1', '/').replaceAll('~0', '~') : key;
}

const SCHEMA_FOLDER = /^#\/(definitions|components\/schemas)\//;

/** Generators leave a slash in a schema's name unescaped, or use the other version's folder. */
function findMisplaced(root: Json, reference: string): Target | undefined {
  if (!SCHEMA_FOLDER.test(reference)) return undefined;
  const name = reference.replace(SCHEMA_FOLDER, '');
  return findSchema(root, name) ?? findSchema(root, percentDecoded(name));
}

function findSchema(root: Json, name: string): Target | undefined {
  return targetAt(root, ['components', 'schemas', name]) ?? targetAt(root, ['definitions', name]);
}

/** Follows references past the nodes that hold nothing but another, and follows each link only once. */
export class ReferenceChains {
  private readonly ends = new Map<string, Json | undefined>();

  constructor(private readonly document: JsonObject) {}

  /** The last node that the chain reaches. Undefined if its first reference leads nowhere. */
  endOf(start: string): Json | undefined {
    if (this.ends.has(start)) return this.ends.get(start);
    const links = new Set<string>();
    let end: Json | undefined;
    for (let link: string | undefined = start; link !== undefined && !links.has(link);) {
      const target: Json | undefined = this.ends.get(link) ?? findTarget(this.document, link)?.value;
      if (target === undefined) break;
      links.add(link);
      end = target;
      link = isObject(target) && Object.keys(target).length === 1 ? referenceOf(target) : undefined;
    }
    for (const link of [start, ...links]) this.ends.set(link, end);
    return end;
  }
}

/** The name of the schema at a target, if it is one of the document's named schemas. */
export function schemaNameOf({ keys }: Target): string | undefined {
  const folder = keys.slice(0, -1).join('/');
  return folder === 'definitions' || folder === 'components/schemas' ? keys.at(-1) : undefined;
}

/** What to call the target of a reference that leads nowhere. */
export function lastKeyOf(reference: string): string {
  return unescapeKey(percentDecoded(reference.slice(reference.lastIndexOf('/') + 1)));
}

/**
 * A parameter, response or the like with its references followed. Keys beside a `$ref` win over the target's.
 * Undefined if the references lead nowhere or in a circle.
 */
export function dereference(document: JsonObject, node: Json | undefined): JsonObject | undefined {
  if (isObject(node) && node.$ref === undefined) return node;
  const seen = new Set<string>();
  let current = node;
  while (isObject(current)) {
    const { $ref: reference, ...siblings } = current;
    if (typeof reference !== 'string') return current;
    const target = findTarget(document, reference)?.value;
    if (seen.has(reference) || !isObject(target)) return undefined;
    seen.add(reference);
    current = Object.keys(siblings).length > 0 ? { ...target, ...siblings } : target;
  }
  return undefined;
}
