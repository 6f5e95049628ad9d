import { isUnder } from '../../proxy/request-path.js';
import type { DocumentLocation } from '../fetching/document-location.js';
import { asPrefix, before, below, escapeUrl } from '../prefix.js';
import type { Outline } from '../tasks/outline.js';

/** How a key of `paths` becomes the path that the service serves: take `drop` off it, and put `base` in front. */
export interface PathRule {
  base: string;
  drop: string;
  /** Set if the document can be read in two ways and the service would not say which is right. */
  doubt?: string;
}

export function applyPathRule({ base, drop }: PathRule, key: string): string {
  const rest = below(key, drop);
  return base + rest || '/';
}

/**
 * What the service may really have in front of its keys, given the base path that it declares;
 * the likeliest first. Services replace their context path with the forwarded prefix, put the
 * prefix in front of it, or ignore the prefix, and teams write the public path in by hand.
 */
export function serviceBases(
  declared: string,
  { publicRoot = '', serviceRoot: root, sentPrefix }: DocumentLocation,
): string[] {
  // Springfox copies a list of prefixes as it is; all but the last belong to outer proxies.
  const base = escapeUrl(asPrefix(declared.replace(/^.*,\s*(?=\/)/, '')));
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

/** The ways to read a document, the likeliest first. */
function readings({ server, operations, isSpringdoc }: Outline, place: DocumentLocation): PathRule[] {
  const { serviceRoot: root, sentPrefix } = place;
  const keys = operations.map(({ path }) => escapeUrl(path));
  const share = (prefix: string): number =>
    prefix === '' || keys.length === 0 ? 0 : keys.filter((key) => isUnder(key, prefix)).length / keys.length;

  // Springfox 3 declares no base path, and has the context path in each key.
  if (server.basePath === '' && share(root) > 0.5) return [{ base: '', drop: '' }];
  if (server.basePath === '' && isSpringdoc) return [{ base: '', drop: '' }];
  const bases = serviceBases(server.basePath, place);
  const asWritten = bases.map((base) => ({ base, drop: '' }));
  const [base = ''] = bases;
  const repeated = [base, root].find((prefix) => share(prefix) === 1 && base.endsWith(prefix));
  if (repeated !== undefined) {
    // Springdoc never repeats its context path, so there /shop/shop is real.
    return isSpringdoc ? asWritten : [{ base: before(base, repeated) ?? '', drop: '' }, ...asWritten];
  }
  // Teams add the route's prefix to every key, with springfox's pathMapping, to make up for other hubs.
  return share(sentPrefix) === 1 && !isSpringdoc ? [...asWritten, { base, drop: sentPrefix }] : asWritten;
}

/**
 * Some documents fit two services: one whose every path is below /shop/shop, and one that only says
 * /shop twice. Then the service is asked, with OPTIONS, which of the two paths it knows.
 */
export async function settlePathRule(
  outline: Outline,
  place: DocumentLocation,
  options?: (path: string) => Promise<number>,
): Promise<PathRule> {
  const [likeliest = { base: '', drop: '' }, ...others] = readings(outline, place);
  const sample = outline.operations.find(({ path }) => !path.includes('{')) ?? outline.operations[0];
  if (others.length === 0 || !sample) return likeliest;
  const rules = [likeliest, ...others];
  const paths = rules.map((rule) => applyPathRule(rule, escapeUrl(sample.path.replace(/\{[^}]*\}/g, '1'))));
  const statuses = await Promise.all(paths.map(async (path) => options?.(path).catch(() => undefined)));
  const known = statuses.includes(undefined) ? rules : rules.filter((_, index) => statuses[index] !== 404);
  if (known.length === 1) return known[0]!;
  if (others.every(({ drop }) => drop !== '')) return likeliest;
  return { ...likeliest, doubt: `The service may serve ${paths.join(' or ')}; the first was assumed.` };
}
