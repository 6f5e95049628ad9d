import { isUnder } from '../../proxy/request-path.js';
import type { Route } from '../../routing/route.js';
import type { FetchedDocument } from '../fetched-document.js';
import { asPrefix, before, below, escapeUrl } from '../prefix.js';
import type { Source } from '../selection/source.js';
import { patternsOf } from './route-pattern.js';
import { applyPathRule, cleanBase, serviceBases, type PathRule } from './service-paths.js';

/** One way to read what a document says of its base. */
export interface Reading extends PathRule {
  /** Worth asking the service about, but no cause for doubt while the service is silent. */
  isUnlikely?: boolean;
}

/** The operations for which a document says the same of their base, so that one answer holds for them all. */
export interface Claim {
  id: string;
  /** The likeliest first. */
  readings: Reading[];
  /** Places in the outline. */
  operations: number[];
}

interface Subject {
  source: Source;
  document: FetchedDocument;
  routes: readonly Route[];
  isHub: boolean;
}

const maxReadings = 10;

export const isSameRule = (a: PathRule, b: PathRule | undefined): boolean =>
  a.base === b?.base && a.drop === b.drop;

/** Sorts a document's operations by their server, and by which of the known prefixes their keys begin with. */
export function claimsOf(subject: Subject): Claim[] {
  const { settings } = subject.source;
  const { outline, place } = subject.document;
  const keys = outline.operations.map(({ path }) => escapeUrl(path));
  if ((settings.basePath ?? settings.publicPrefix) !== undefined) {
    const stated =
      settings.basePath === undefined ? undefined : { base: asPrefix(settings.basePath), drop: '' };
    const reading = stated ?? likelyReadings(outline.server.basePath, keys, subject)[0]!;
    return [{ id: 'stated', readings: [reading], operations: [...keys.keys()] }];
  }
  const { serviceRoot, sentPrefix, publicRoot = '' } = place;
  const known = [sentPrefix, publicRoot, serviceRoot, cleanBase(outline.server.basePath)];
  const prefixes = [...new Set([...known, ...gatewayPrefixes(subject), ...sharedPrefixes(keys)])].filter(
    Boolean,
  );
  const declaredAt = (index: number): string =>
    (outline.operations[index]!.server ?? outline.server).basePath;
  const keysByBase = new Map<string, string[]>(keys.map((_, index) => [declaredAt(index), []]));
  for (const [index, key] of keys.entries()) keysByBase.get(declaredAt(index))!.push(key);
  const likelyByBase = new Map(
    Array.from(keysByBase, ([base, own]) => [base, likelyReadings(base, own, subject)]),
  );
  const claims = new Map<string, Claim>();
  for (const [index, key] of keys.entries()) {
    const declared = declaredAt(index);
    const drops = prefixes.filter((prefix) => isUnder(key, prefix));
    const id = [serviceRoot, declared, ...drops].join(' ');
    if (!claims.has(id)) {
      // Each claim has readings of its own, since the service may refute one for some keys only.
      const likely = likelyByBase.get(declared)!.map((reading) => ({ ...reading }));
      const unlikely = unlikelyReadings(declared, likely[0]!, drops, subject);
      claims.set(id, { id, readings: distinct([...likely, ...unlikely], key), operations: [] });
    }
    claims.get(id)!.operations.push(index);
  }
  return [...claims.values()];
}

function distinct(readings: Reading[], key: string): Reading[] {
  const paths = readings.map((reading) => applyPathRule(reading, key));
  return readings.filter((_, index) => paths.indexOf(paths[index]!) === index).slice(0, maxReadings);
}

/** Where the gateway has the service: its routes' prefixes, and the discovery locator's. */
function gatewayPrefixes({ routes }: Subject): string[] {
  // A service with hundreds of routes has them for single operations, and not for its base.
  return routes.slice(0, 5).flatMap((route) => {
    const { target, pathSteps } = route;
    const stripped = pathSteps.length > 0 ? patternsOf(route).filter(({ isOpenEnded }) => isOpenEnded) : [];
    const located = target.kind === 'service' ? [`/${target.name}`, `/${target.name.toLowerCase()}`] : [];
    return [...stripped.map(({ sample }) => sample), ...located].filter(Boolean);
  });
}

/** The first one or two segments, where every key goes on after them. */
function sharedPrefixes(keys: string[]): string[] {
  const [, one = '', two = ''] = /^(\/[^/%]+)(\/[^/%]+)?/.exec(keys[0] ?? '') ?? [];
  return [one, one + two].filter((prefix) => keys.every((key) => key.startsWith(`${prefix}/`)));
}

function likelyReadings(declared: string, keys: string[], subject: Subject): Reading[] {
  const readings = readingsByPlace(declared, keys, subject);
  const { mounts, listedUrl = '' } = subject.source;
  // Gateways list a service as /v3/api-docs/NAME and route it at /NAME, but springdoc's groups look the same.
  const name = /^\/v[23]\/api-docs(\/[^/?]+)$/.exec(listedUrl)?.[1];
  const isUnmapped =
    subject.isHub && mounts[0]?.url?.endsWith(listedUrl) && mounts[0].route.pathSteps.length === 0;
  if (name === undefined || !isUnmapped) return readings;
  const named = { base: subject.document.place.serviceRoot + name, drop: '' };
  const isFirst = !keys.some((key) => isUnder(key, name)) && ['', name].includes(cleanBase(declared));
  return isFirst ? [named, ...readings] : [...readings, named];
}

function readingsByPlace(declared: string, keys: string[], subject: Subject): Reading[] {
  const { outline, place } = subject.document;
  const { serviceRoot: root, sentPrefix } = place;
  const share = (prefix: string): number =>
    prefix === '' || keys.length === 0 ? 0 : keys.filter((key) => isUnder(key, prefix)).length / keys.length;
  const under = (...bases: string[]): Reading[] => bases.map((base) => ({ base, drop: '' }));
  const isGenerated = outline.isSpringdoc && declared === outline.server.basePath;

  // Springdoc's keys begin where its document's path does, whatever the gateway did to that path.
  if (isGenerated && subject.isHub && place.isSpring) return under(root);
  if (isGenerated && declared === '') return under('');
  // Springfox 3 declares no base path, and has the context path in each key. In hub mode that path is a guess.
  if (declared === '' && share(root) > 0.5) return subject.isHub ? under('', root) : under('');
  const bases = likelyBases(declared, subject);
  const [base = ''] = bases;
  // Springdoc never repeats its context path, so there /shop/shop is real.
  if (isGenerated) return under(...bases);
  const repeated = [base, root].find((prefix) => share(prefix) === 1 && base.endsWith(prefix));
  if (repeated !== undefined) return under(before(base, repeated) ?? '', ...bases);
  // Teams add the route's prefix to every key, with springfox's pathMapping, to make up for other hubs.
  // But a key that is only the prefix, or goes on with a variable, shows a resource of that name.
  const isResource = (key: string): boolean => /^(\/|\/%7B.*)?$/.test(key.slice(sentPrefix.length));
  const isAdded = share(sentPrefix) === 1 && !keys.some(isResource);
  return [...under(...bases), ...(isAdded ? [{ base, drop: sentPrefix }] : [])];
}

/** A base that the document's own place does not explain may be the service's, or its address on some proxy. */
function likelyBases(declared: string, subject: Subject): string[] {
  const { place } = subject.document;
  const { serviceRoot: root, publicRoot = '' } = place;
  const base = cleanBase(declared);
  const bases = serviceBases(declared, place);
  if (bases[0] !== base || isUnder(root, base) || (root !== '' && isUnder(base, root))) return bases;
  const inRoot = (rest: string): string => (isUnder(rest, root) ? rest : root + rest);
  const routed = gatewayPrefixes(subject).find((prefix) => isUnder(base, prefix));
  if (routed !== undefined) return [inRoot(below(base, routed)), base];
  if (place.isSpring) return [root, base];
  const at = publicRoot === '' ? -1 : `${base}/`.indexOf(`${publicRoot}/`);
  return [base, at < 0 ? root : inRoot(base.slice(at + publicRoot.length))];
}

function unlikelyReadings(
  declared: string,
  likeliest: Reading,
  drops: string[],
  { document }: Subject,
): Reading[] {
  const { serviceRoot: root } = document.place;
  const base = cleanBase(declared);
  const tails = Array.from(base.matchAll(/\//g), ({ index }) => base.slice(index));
  const others = (document.outline.otherBasePaths ?? []).map(cleanBase);
  const withBase = (each: string): PathRule => ({ base: each, drop: '' });
  return [
    ...[root, base].map(withBase),
    ...drops.flatMap((drop) => [likeliest.base, root].map((each) => ({ base: each, drop }))),
    ...[...tails.map((tail) => root + tail), ...tails, ...others, ''].map(withBase),
  ].map((rule) => ({ ...rule, isUnlikely: true }));
}
