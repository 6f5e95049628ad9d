import type { RouteDefinition } from '../../config/route-definition.js';
import { shortcut } from '../../config/settings/short-routes.js';
import { percentDecode } from '../../proxy/request-path.js';

/**
 * The likeliest route of a service that is known only by its prefix. The hub never follows it: the catalog
 * asks the gateway where the operations are. An empty prefix takes what no other route does.
 */
export function prefixRoute(id: string, prefix: string, file: string): RouteDefinition {
  const depth = prefix.split('/').length - 1;
  return {
    id,
    uri: `lb://${id.replace(/[/?#:@$\s]/g, '-')}`,
    // The longer prefix wins, as in nginx.
    order: -depth,
    predicates: [shortcut('Path', `${percentDecode(prefix)}/**`)],
    filters: depth > 0 ? [shortcut('StripPrefix', String(depth))] : [],
    metadata: { assumed: 'true' },
    enabled: true,
    origin: { file },
  };
}

export const isAssumed = ({ metadata }: RouteDefinition): boolean => metadata.assumed === 'true';
