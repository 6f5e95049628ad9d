import { createHash } from 'node:crypto';
import { before } from '../core/paths.js';
import type { Roots } from '../openapi/deployment.js';
import type { Confirmation } from './addressing/confirmation.js';
import { planAddresses, type AddressPlan, type PlannedOperation } from './addressing/plan.js';
import { hasStatedBase, subjectOf, type Subject } from './addressing/readings.js';
import type { FetchedDocument } from './fetched-document.js';
import type { Service } from './service.js';
import { deduplicate } from './deduplicate.js';
import type { Packed } from './tasks/packing.js';
import type { writeAddresses } from './tasks/write-addresses.js';
import { mapInSlices } from './time-slices.js';
import type { WorkerPool } from './worker-pool.js';

/** What a document is addressed from, besides the routes. */
export interface Evidence {
  fetched: FetchedDocument;
  /** What the service has said of its addresses. */
  confirmation?: Confirmation;
}

/**
 * The second of a document's three shapes: with every address written in, counted from the hub's root, and
 * nothing hidden. The history keeps this one. It is never parsed on the main thread.
 *
 * It stays the same object while its content does, and its evidence is replaced by that of each new check.
 */
export interface AddressedDocument extends Packed, Evidence {
  /** A hash of all that went into it. */
  inputs: string;
  /**
   * The hash of the service's document, and one of the routes to it. If an address changes while this does not,
   * Gatefold has only corrected its own reading, and no client can have broken.
   */
  basis: string;
  /** Its `info.version`. */
  label?: string;
  plan: AddressPlan;
  /** What the service has in front of the keys that it wrote. */
  serviceBases: string[];
}

export interface Addressing {
  service: Service;
  workers: WorkerPool;
}

/** Gives `previous` itself if neither the document nor any of its addresses has changed. */
export async function addressDocument(
  { fetched, confirmation }: Evidence,
  previous: AddressedDocument | undefined,
  { service, workers }: Addressing,
): Promise<AddressedDocument> {
  const subject = subjectOf(service, fetched);
  const plan = await planAddresses(subject, confirmation);
  const { title, description, version, contact } = service.settings;
  const info = { title, description, version, contact };
  const takers = plan.operations.flatMap(({ address }) => address.unreachableReason?.values?.taker ?? []);
  const routing = [subject.addresser.describeWays(), [...new Set(takers)], service.settings.publicPrefix];
  const basis = `${fetched.hash} ${hashOf([info, routing])}`;
  const operations = hashOf(plan.operations);
  const roots = rootsOf(subject);
  const inputs = hashOf([basis, { ...plan, operations }, roots]);
  if (previous?.inputs === inputs) return Object.assign(previous, { fetched, confirmation });

  const input = { gzip: fetched.gzip, plan, info, roots };
  const packed = await workers.run<typeof writeAddresses>(
    'catalog/tasks/write-addresses.js',
    'writeAddresses',
    input,
  );
  const bases = fetched.outline.operations.map(({ path }, index) =>
    before(plan.operations[index]!.address.servicePath, path),
  );
  const serviceBases = [...new Set([fetched.place.serviceRoot, ...bases])].flatMap((base) => base || []);
  return {
    etag: packed.etag,
    gzip: deduplicate(packed.etag, packed.gzip),
    fetched,
    confirmation,
    inputs,
    basis,
    label: version ?? fetched.outline.version,
    plan: { ...plan, operations: deduplicate(operations, await compacted(plan.operations, fetched)) },
    serviceBases,
  };
}

function rootsOf({ service, document: { place, outline }, addresser }: Subject): Roots {
  const isPrefixed = addresser.front || (service.exposure.address && place.sentPrefix);
  return {
    foundBy: place.publicRoot === undefined ? undefined : isPrefixed ? 'prefix' : 'route',
    serviceRoot: place.serviceRoot || undefined,
    publicRoot: (place.publicRoot ?? (place.route && addresser.publicRoot)) || undefined,
    sentPrefix: place.sentPrefix || undefined,
    isGenerated: (outline.isSpringdoc && place.publicRoot !== undefined) || undefined,
    isStated: hasStatedBase(service) || undefined,
  };
}

/** Plans are most of a hub's memory. An object that is read from JSON has no spare room, and equal parts are held once. */
function compacted(
  operations: PlannedOperation[],
  { outline }: FetchedDocument,
): Promise<PlannedOperation[]> {
  const held = new Map<string, unknown>(outline.operations.map(({ path }) => [path, path]));
  const once = <Part>(key: string, part: Part): Part =>
    (held.get(key) ?? held.set(key, part).get(key)) as Part;
  return mapInSlices(operations, (given) => {
    const operation = JSON.parse(JSON.stringify(given)) as PlannedOperation;
    const { path, address, awaits } = operation;
    operation.path = once(path, path);
    for (const field of ['servicePath', 'route', 'origin', 'unproven'] as const) {
      const text = address[field];
      if (text) address[field] = once(text, text);
    }
    if (address.unproven) address.unprovenReason = once(`\0${address.unproven}`, address.unprovenReason);
    if (awaits) operation.awaits = once(`\0${awaits.claim} ${awaits.scope}`, awaits);
    return operation;
  });
}

const hashOf = (value: unknown): string =>
  createHash('sha1').update(JSON.stringify(value)).digest('base64url');
