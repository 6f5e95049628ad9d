import { asPrefix, before, below, escapeUrl, isUnder } from '../../core/paths.js';
import { pathVariables, withoutPatterns } from '../../openapi/path-key.js';
import type { DocumentLocation } from '../fetching/document-location.js';
import type { OutlinedServer } from '../tasks/outline.js';

/** How a key of `paths` becomes the path that the service serves: take `drop` off it, and put `base` in front. */
export interface PathRule {
  base: string;
  drop: string;
}

export function applyPathRule({ base, drop }: PathRule, key: string): string {
  const rest = below(key, drop);
  return base + rest || '/';
}

/** Springfox copies a list of prefixes as it is; all but the last belong to outer proxies. */
export const cleanBase = (declared: string): string =>
  escapeUrl(asPrefix(declared.replace(/^.*,\s*(?=\/)/, '')));

/**
 * What the service may really have in front of its keys, given the base path that it declares;
 * the likeliest first. Services replace their context path with the forwarded prefix, put the
 * prefix in front of it, or ignore the prefix, and teams write the public path in by hand.
 */
export function serviceBases(
  declared: string,
  { publicRoot = '', serviceRoot: root, sentPrefix }: DocumentLocation,
): string[] {
  const base = cleanBase(declared);
  const prefixes = [publicRoot, sentPrefix].filter((prefix) => prefix !== '');
  if (base === '' || prefixes.some((prefix) => base === prefix || base === prefix + root)) return [root];
  // Springfox 3 deletes the context path from the prefix as plain text: /user-api less /user is -api.
  if (root !== '' && base === asPrefix(sentPrefix.replace(root, ''))) return [root];
  const prefix = prefixes.find((each) => isUnder(base, each));
  if (prefix === undefined || (root !== '' && isUnder(base, root))) return [base];
  const rest = below(base, prefix);
  if (root.endsWith(rest)) return [root];
  return [isUnder(rest, root) ? rest : root + rest, base];
}

export const variableInPath = /\{([^{}=]+)(?:=([^{}]+))?\}/g;

/** A variable's pattern with the value for each of its wildcards: `shelves/*` gives `shelves/1`. */
export const expandPattern = (pattern: string | undefined, value: string): string =>
  pattern === undefined ? value : pattern.replace(/\*+/g, () => value);

/** A base with the variables of the server in place of their defaults: `/{version}` for `/v1`. */
export function withServerVariables(
  { basePath, template }: OutlinedServer,
  base: string,
): string | undefined {
  const front = template === undefined ? undefined : before(base, cleanBase(basePath));
  return front === undefined ? undefined : front + template!;
}

/** `open` has variables where `base` has values. It is used unless the key has a variable of the same name. */
export function openBase(open: string | undefined, base: string, key: string): string {
  if (open === undefined) return base;
  const taken = pathVariables(withoutPatterns(key));
  return pathVariables(open).some((name) => taken.includes(name)) ? base : open;
}

/** The setting `public-prefix` as a path, with its `{variables}`. */
export const publicBase = (publicPrefix: string): string =>
  escapeUrl(asPrefix(publicPrefix)).replace(/%7B(\w+)%7D/g, '{$1}');

/** One way to read what a document says of its base. */
export interface Reading extends PathRule {
  /** Worth asking the service about, but no cause for doubt while the service is silent. */
  isUnlikely?: boolean;
}
