import type { CatalogEntry } from '../../catalog/entry.js';
import type { ViewDocument } from '../../catalog/view-document.js';
import type { View } from '../../catalog/view.js';
import { shapeOf } from '../../openapi/diff/addresses.js';

/** Unrelated services have these in common. */
const boilerplate = /^\/(actuator|health|info|live|ready|ping|status|metrics|version|error)z?(\/|$)|^\/?$/i;

const keysOf = (document?: ViewDocument): string[] =>
  document?.operations.flatMap(({ method, path }) =>
    boilerplate.test(path) ? [] : `${method} ${shapeOf(path)}`,
  ) ?? [];

/** As `orders` and `orders-stg` do. */
export function shareName(...ids: string[]): boolean {
  const [short, long] = ids
    .map((id) => `-${id.toLowerCase().replace(/[._]/g, '-')}-`)
    .sort((a, b) => a.length - b.length);
  return long!.includes(short!);
}

/** Of the services that only the source has, the one that may be the baseline's `entry` under another id. */
export async function lookAlikeOf(
  entry: CatalogEntry,
  baseline: View,
  source: View,
): Promise<string | undefined> {
  await source.refresh('loaded');
  const own = new Set(keysOf(await baseline.document(entry.id)));
  const documents = new Map(source.copies().map(({ id, document }) => [id, document]));
  // Services on hosts of their own may all be below /api.
  const hasOwnPrefix =
    !!entry.route &&
    !!entry.base &&
    baseline.entries().every(({ base, service }) => base !== entry.base || service === entry.service);
  const alike = source.entries().flatMap(({ id, service, base, title }) => {
    if (baseline.entry(service)) return [];
    const keys = keysOf(documents.get(id));
    const shared = keys.filter((key) => own.has(key)).length;
    const isAlike =
      shared > Math.min(own.size, keys.length) / 2 ||
      (hasOwnPrefix && base === entry.base) ||
      (shareName(service, entry.service) && (!documents.get(id) || title === entry.title));
    return isAlike ? { service, shared } : [];
  });
  return alike.sort((a, b) => b.shared - a.shared)[0]?.service;
}
