import { createHash } from 'node:crypto';
import { gatewayDemands } from '../routing/security/demands.js';
import type { Confirmation } from './addressing/confirmation.js';
import { planAddresses, type AddressPlan } from './addressing/plan.js';
import { routesToService, serviceKey, type CatalogContext } from './context.js';
import type { FetchedDocument } from './fetched-document.js';
import { before } from './prefix.js';
import type { Source } from './selection/source.js';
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
  /** A hash of the service's document and the routes to it. While it stays, another address is a correction. */
  basis: string;
  /** An earlier release stored a copy with this basis, and may have addressed it otherwise. */
  isInherited: boolean;
  /** Its `info.version`. */
  label?: string;
  plan: AddressPlan;
  /** What the service has in front of the keys that it wrote. */
  serviceBases: string[];
}

export interface Addressing {
  source: Source;
  context: CatalogContext;
  workers: WorkerPool;
}

/** Gives `previous` itself if neither the document nor any of its addresses has changed. */
export async function addressDocument(
  { fetched, confirmation }: Evidence,
  previous: AddressedDocument | undefined,
  { source, context, workers }: Addressing,
): Promise<AddressedDocument> {
  const plan = await planAddresses(source, fetched, context, confirmation);
  await addDemands(plan, context);
  const { title, description, version, contact } = source.settings;
  const info = { title, description, version, contact };
  const basis = hashOf([fetched.hash, info, routingOf(source, plan, context)]);
  const inputs = hashOf([basis, plan]);
  if (previous?.inputs === inputs) return Object.assign(previous, { fetched, confirmation });

  const input = { gzip: fetched.gzip, plan, info };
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
    ...packed,
    fetched,
    confirmation,
    inputs,
    basis,
    isInherited: previous
      ? previous.isInherited &&
        previous.basis === basis &&
        previous.fetched.place.publicRoot === fetched.place.publicRoot
      : fetched.outline.digest === undefined,
    label: version ?? fetched.outline.version,
    plan,
    serviceBases,
  };
}

const hashOf = (value: unknown): string =>
  createHash('sha1').update(JSON.stringify(value)).digest('base64url');

/** The routes to a service, and those that take calls away from it. */
function routingOf(
  { mounts, settings }: Source,
  { operations }: AddressPlan,
  context: CatalogContext,
): unknown {
  const routes = mounts.flatMap(({ route }) => [route, ...routesToService(context.table, serviceKey(route))]);
  const takers = operations.flatMap(({ address }) => address.unreachableReason?.values?.taker ?? []);
  const ways = Array.from(new Set(routes), ({ predicates, filters }) =>
    [...predicates, ...filters].map(({ description }) => description),
  );
  return [ways, [...new Set(takers)], settings.publicPrefix];
}

/** What the gateway checks before a service sees a call. In hub mode, the team's own gateway decides that. */
async function addDemands({ base, operations }: AddressPlan, context: CatalogContext): Promise<void> {
  const { settings, table } = context;
  if (settings.hub) return;
  const demandsOf = gatewayDemands(settings, settings.server.basePath);
  const filters = new Map<string, string[] | undefined>();
  await mapInSlices(operations, ({ method, path, address }) => {
    const { route: id } = address;
    if (id === undefined) return;
    if (!filters.has(id))
      filters.set(
        id,
        table.routes.find((route) => route.id === id)?.filters.map(({ name }) => name),
      );
    const demands = demandsOf(method, settings.server.basePath + base + path, filters.get(id));
    if (demands.length > 0) address.demands = demands;
  });
}
