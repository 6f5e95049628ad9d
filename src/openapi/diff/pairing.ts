import { deploymentOf } from '../deployment.js';
import type { JsonObject } from '../json.js';
import type { Operation } from '../model/model-types.js';
import { compareAddresses, publicPathOf, publicUrlOf, shapeOf } from './addresses.js';
import { doubtBetween, type DoubtOptions } from './base-doubt.js';
import { match, type Matching } from './matching.js';
import { moveBetween } from './moves.js';
import { namesOf, placesIn, type Place } from './places.js';
import type { Finding } from './rules.js';

export interface PairedOperations extends Matching<Operation> {
  compareAddress: (before: Operation, after: Operation) => Finding[];
}

export interface PairingOptions extends DoubtOptions {
  /** The documents are of two environments, whose hosts and prefixes are expected to differ. */
  acrossEnvironments?: boolean;
}

interface Side {
  document: JsonObject;
  operations: Operation[];
}

type PlaceOf = (operation: Operation) => Place;

/** Pairs operations by where they are or, failing that, as one operation that has moved. */
export function pairOperations(before: Side, after: Side, options: PairingOptions): PairedOperations {
  const places = new Map<Operation, Place>();
  for (const { document, operations } of [before, after]) {
    const placeIn = placesIn(document);
    for (const operation of operations) places.set(operation, placeIn(operation));
  }
  const placeOf: PlaceOf = (operation) => places.get(operation)!;
  if (options.acrossEnvironments || !isServed(before) || !isServed(after))
    return {
      ...matchByPlace(before.operations, after.operations, placeOf),
      compareAddress: (old, now) => compareAcross(old, now, placeOf, options),
    };
  const [earlier, later] = [before, after].map(({ document }) => deploymentOf(document));
  const hasSameRoots =
    earlier?.publicRoot === later?.publicRoot && earlier?.serviceRoot === later?.serviceRoot;
  return {
    ...matchByAddress(before.operations, after.operations, placeOf),
    compareAddress:
      earlier && later ? (old, now) => compareWithin(old, now, placeOf, hasSameRoots) : compareAddresses,
  };
}

const isServed = ({ operations }: Side): boolean => operations.some(({ address }) => address);

const isMove = ({ code }: Finding): boolean => code === 'operation-moved';

/** A published document, for example, does not say how its service is reached. */
const hasNoRoute = ({ address }: Operation): boolean =>
  !address || address.unreachableReason?.code === 'no-route-to-service';

const wordingOf = ({ key, declared }: Place): string =>
  [key, ...declared.map(({ server }) => server?.base)].join(' ');

const namesBy =
  (placeOf: PlaceOf) =>
  (operation: Operation): string[] =>
    namesOf(placeOf(operation)).map((name) => `${operation.method} ${name}`);

// Operations that share a method and a path are numbered in the order written, which may change. So ids come first.

function matchByAddress(before: Operation[], after: Operation[], placeOf: PlaceOf): Matching<Operation> {
  return match(
    before,
    after,
    (operation) => [operation.method, publicUrlOf(operation), operation.operationId].join(' '),
    (operation) => `${operation.method} ${publicUrlOf(operation)}`,
    (operation) => `${operation.method} ${shapeOf(publicPathOf(operation))}`,
    ({ method, address }) => (address?.servicePath ? `${method} ${shapeOf(address.servicePath)}` : undefined),
    ({ method, template }) => `${method} ${shapeOf(template)}`,
    ({ method, path }) => `${method} ${shapeOf(path)}`,
    namesBy(placeOf),
  );
}

function matchByPlace(before: Operation[], after: Operation[], placeOf: PlaceOf): Matching<Operation> {
  const namesWith =
    (more: (operation: Operation) => string) =>
    (operation: Operation): string[] =>
      namesBy(placeOf)(operation).map((name) => `${name} ${more(operation)}`);
  return match(
    before,
    after,
    namesWith((operation) => `${placeOf(operation).key} ${operation.operationId}`),
    namesWith((operation) => placeOf(operation).key),
    namesBy(placeOf),
    (operation) => `${operation.method} ${shapeOf(placeOf(operation).key)}`,
    ({ method, path }) => `${method} ${shapeOf(path)}`,
  );
}

/** In one environment the public address counts, and so do the bases that the service declares. */
function compareWithin(old: Operation, now: Operation, placeOf: PlaceOf, hasSameRoots: boolean): Finding[] {
  const [findings, move] = [compareAddresses(old, now), moveBetween(placeOf(old), placeOf(now))];
  // The hub shows one of an operation's paths, and may choose another when the service words them anew.
  const isReworded =
    hasSameRoots &&
    old.address?.servicePath !== now.address?.servicePath &&
    wordingOf(placeOf(old)) !== wordingOf(placeOf(now));
  if (isReworded && move.length === 0) return findings.filter((finding) => !isMove(finding));
  return withMove(findings, move, old);
}

/** An environment's own host and prefix are no change. */
function compareAcross(old: Operation, now: Operation, placeOf: PlaceOf, options: DoubtOptions): Finding[] {
  const places = [placeOf(old), placeOf(now)] as const;
  const [certain, doubt] = [moveBetween(...places), doubtBetween(...places, options)];
  // With a copy, the other base may be one that the service has always declared and never had.
  const isCopy = places.some(({ served, deployment }) => served && !deployment);
  const move = doubt && (certain.length === 0 || isCopy) ? [doubt] : certain;
  if (hasNoRoute(old) || hasNoRoute(now)) return move;
  const findings = compareAddresses(old, now).filter(
    (finding) =>
      !isMove(finding) &&
      !(finding.code.startsWith('route-condition') && /^Host\b/.test(finding.from ?? finding.to ?? '')),
  );
  return withMove(findings, move, old);
}

/** A move is not reported twice, nor of an operation that no client could call and that a route now reaches. */
function withMove(findings: Finding[], move: Finding[], { address }: Operation): Finding[] {
  const isTold = findings.some(
    ({ code }) =>
      ['operation-moved', 'operation-unreachable'].includes(code) ||
      (code === 'operation-reachable' && address?.unreachableReason?.code !== 'other-host'),
  );
  return isTold ? findings : [...move, ...findings];
}
