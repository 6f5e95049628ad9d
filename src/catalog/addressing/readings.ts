import { asPrefix, before, below, escapeUrl, isUnder, tailsOf } from '../../core/paths.js';
import type { FetchedDocument } from '../fetched-document.js';
import type { Service } from '../service.js';
import type { Addresser } from './addresser.js';
import { applyPathRule, cleanBase, serviceBases, type PathRule, type Reading } from './service-paths.js';

/** The operations for which a document says the same of their base, so that one answer holds for them all. */
export interface Claim {
  id: string;
  /** The likeliest first. */
  readings: Reading[];
  /** Places in the outline. */
  operations: number[];
}

/** A document that is being addressed. */
export interface Subject {
  service: Service;
  document: FetchedDocument;
  addresser: Addresser;
}

export const subjectOf = (service: Service, document: FetchedDocument): Subject => ({
  service,
  document,
  addresser: service.exposure.addresserOf(document),
});

export const hasStatedBase = ({ settings }: Service): boolean =>
  (settings.basePath ?? settings.publicPrefix) !== undefined;

const maxReadings = 10;

export const isSameRule = (a: PathRule, b: PathRule | undefined): boolean =>
  a.base === b?.base && a.drop === b.drop;

/** Sorts a document's operations by their server, and by which of the known prefixes their keys begin with. */
export function claimsOf(subject: Subject): Claim[] {
  const { settings } = subject.service;
  const { outline, place } = subject.document;
  const { front, prefixes: routed } = subject.addresser;
  const keys = outline.operations.map(({ path }) => escapeUrl(path));
  if (hasStatedBase(subject.service)) {
    const stated =
      settings.basePath === undefined ? undefined : { base: front + asPrefix(settings.basePath), drop: '' };
    const reading = stated ?? likelyReadings(outline.server.basePath, keys, subject)[0]!;
    return [{ id: 'stated', readings: [reading], operations: [...keys.keys()] }];
  }
  const { serviceRoot, sentPrefix, publicRoot = '' } = place;
  const known = [sentPrefix, publicRoot, serviceRoot, cleanBase(outline.server.basePath)];
  const prefixes = [...new Set([...known, ...routed, ...sharedPrefixes(keys)])].filter(Boolean);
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
    const id = [front + serviceRoot, declared, ...drops].join(' ');
    if (!claims.has(id)) {
      // Each claim has readings of its own, since the service may refute one for some keys only.
      const likely = likelyByBase.get(declared)!.map((reading) => ({ ...reading }));
      const unlikely = inFront(
        unlikelyReadings(declared, below(likely[0]!.base, front), drops, subject),
        subject,
      );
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

/** The first one or two segments, where every key goes on after them. */
function sharedPrefixes(keys: string[]): string[] {
  const [, one = '', two = ''] = /^(\/[^/%]+)(\/[^/%]+)?/.exec(keys[0] ?? '') ?? [];
  return [one, one + two].filter((prefix) => keys.every((key) => key.startsWith(`${prefix}/`)));
}

function likelyReadings(declared: string, keys: string[], subject: Subject): Reading[] {
  const readings = inFront(readingsByPlace(declared, keys, subject), subject);
  return subject.addresser.reviseReadings?.(readings, keys, declared) ?? readings;
}

const inFront = (readings: Reading[], { addresser: { front } }: Subject): Reading[] =>
  readings.map((reading) => ({ ...reading, base: front + reading.base }));

/**
 * Gateways list a service as `/v3/api-docs/NAME` and route it at `/NAME`, but springdoc's groups look the same.
 * Adds the reading in which the keys are below `root + /NAME`.
 */
export function withNamedBase(listedUrl: string, root: string): NonNullable<Addresser['reviseReadings']> {
  const name = /^\/v[23]\/api-docs(\/[^/?]+)$/.exec(listedUrl)?.[1];
  return (readings, keys, declared) => {
    if (name === undefined) return readings;
    const named = { base: root + name, drop: '' };
    const isFirst = !keys.some((key) => isUnder(key, name)) && ['', name].includes(cleanBase(declared));
    return isFirst ? [named, ...readings] : [...readings, named];
  };
}

/** A key that is only the prefix, or goes on with a variable, shows a resource of that name: `/orders/{id}`. */
export const isResource = (key: string, prefix: string): boolean =>
  /^(\/|\/%7B.*)?$/.test(key.slice(prefix.length));

function readingsByPlace(declared: string, keys: string[], subject: Subject): Reading[] {
  const { outline, place } = subject.document;
  const { serviceRoot: root, sentPrefix } = place;
  const { isOpaque } = subject.addresser;
  const share = (prefix: string): number =>
    prefix === '' || keys.length === 0 ? 0 : keys.filter((key) => isUnder(key, prefix)).length / keys.length;
  const under = (...bases: string[]): Reading[] => bases.map((base) => ({ base, drop: '' }));
  const isGenerated = outline.isSpringdoc && declared === outline.server.basePath;

  // Springdoc's keys begin where its document's path does, whatever the gateway did to that path.
  if (isGenerated && isOpaque && place.isSpring) return under(root);
  if (isGenerated && declared === '') return under('');
  // Springfox 3 declares no base path, and has the context path in each key. Behind another gateway that is a guess.
  if (declared === '' && share(root) > 0.5) return isOpaque ? under('', root) : under('');
  const bases = likelyBases(declared, subject);
  const [base = ''] = bases;
  // Springdoc never repeats its context path, so there /shop/shop is real.
  if (isGenerated) return under(...bases);
  const repeated = [base, root].find((prefix) => share(prefix) === 1 && base.endsWith(prefix));
  if (repeated !== undefined) return under(before(base, repeated) ?? '', ...bases);
  // Teams add the route's prefix to every key, with springfox's pathMapping, to make up for other hubs.
  const isAdded = share(sentPrefix) === 1 && !keys.some((key) => isResource(key, sentPrefix));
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
  const routed = subject.addresser.prefixes.find((prefix) => isUnder(base, prefix));
  if (routed !== undefined) return [inRoot(below(base, routed)), base];
  if (place.isSpring) return [root, base];
  const at = publicRoot === '' ? -1 : `${base}/`.indexOf(`${publicRoot}/`);
  return [base, at < 0 ? root : inRoot(base.slice(at + publicRoot.length))];
}

function unlikelyReadings(
  declared: string,
  likeliestBase: string,
  drops: string[],
  { document }: Subject,
): Reading[] {
  const { serviceRoot: root } = document.place;
  const base = cleanBase(declared);
  const tails = tailsOf(base);
  const others = (document.outline.otherBasePaths ?? []).map(cleanBase);
  const withBase = (each: string): PathRule => ({ base: each, drop: '' });
  return [
    ...[root, base].map(withBase),
    ...drops.flatMap((drop) => [likeliestBase, root].map((each) => ({ base: each, drop }))),
    ...[...tails.map((tail) => root + tail), ...tails, ...others, ''].map(withBase),
  ].map((rule) => ({ ...rule, isUnlikely: true }));
}
