import type { ViewDocument } from '../../catalog/view-document.js';
import type { View } from '../../catalog/view.js';
import { shapeOf } from '../../openapi/diff/addresses.js';

const keysOf = (document?: ViewDocument): string[] =>
  document?.operations.map(({ method, path }) => `${method} ${shapeOf(path)}`) ?? [];

/** Of the services that only the source has, the one that may be the baseline's entry `id` under another name. */
export function lookAlikeOf(id: string, baseline: View, source: View): string | undefined {
  const own = new Set(keysOf(baseline.copies().find((each) => each.id === id)?.document));
  const documents = new Map(source.copies().map((each) => [each.id, each.document]));
  const alike = source.entries().flatMap(({ id: other, service }) => {
    const keys = baseline.entry(service) ? [] : keysOf(documents.get(other));
    const shared = keys.filter((key) => own.has(key)).length;
    // One operation, such as GET /health, is no likeness.
    const isAlike = shared > Math.min(own.size, keys.length) / 2 && (shared > 1 || own.size === 1);
    return isAlike ? { service, shared } : [];
  });
  return alike.sort((a, b) => b.shared - a.shared)[0]?.service;
}
