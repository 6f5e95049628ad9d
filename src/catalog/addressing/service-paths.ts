import { isUnder } from '../../proxy/request-path.js';
import type { DocumentLocation } from '../fetching/document-location.js';
import { asPrefix, below, escapeUrl } from '../prefix.js';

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
