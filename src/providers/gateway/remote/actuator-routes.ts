import { z } from 'zod';
import { Properties } from '../../../config/properties.js';
import type { RouteDefinition } from '../../../config/route-definition.js';
import { withoutUserInfo } from '../../../config/secrets.js';
import { RouteSecrets } from '../../../gateway/routing/route-secrets.js';

const scalar = z.union([z.string(), z.number(), z.boolean()]).transform(String);

const components = z
  .array(z.object({ name: z.string(), args: z.record(z.string(), scalar.catch('')).nullish() }))
  .nullish()
  .transform((list) => (list ?? []).map(({ name, args }) => ({ name, args: args ?? {} })));

const definitions = z.array(
  z.object({
    id: z.string(),
    uri: z.string(),
    order: z.number().catch(0),
    predicates: components,
    filters: components,
    metadata: z.record(z.string(), z.unknown()).nullish(),
    enabled: z.boolean().catch(true),
  }),
);

/** The locator puts the name of its discovery client in front of each id. */
const locatedId = /DiscoveryClient_/;

/**
 * The routes in a reply of `/actuator/gateway/routedefinitions`, or nothing if it is another kind of value.
 * They are stored, and the hub runs none of their filters, so secrets are left out.
 */
export function actuatorRoutes(reply: unknown, file: string): RouteDefinition[] | undefined {
  const secrets = new RouteSecrets(Properties.from({}));
  return definitions.safeParse(reply).data?.map(({ uri, filters, metadata, ...route }) => ({
    ...route,
    uri: withoutUserInfo(uri),
    filters: filters.map(({ name, args }) => ({ name, args: secrets.inArgs(args) })),
    metadata: secrets.inMetadata(metadata ?? {}) as RouteDefinition['metadata'],
    origin: { file },
    ...(locatedId.test(route.id) && { located: true }),
  }));
}
