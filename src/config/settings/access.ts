import { z } from 'zod';
import type { Origin, Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { durationIn } from '../units.js';

export const headerName = z.string().regex(/^[\w!#$%&'*+.^`|~-]*$/, 'expected the name of a header');
const defaultName = 'auth_token';

const token = z.strictObject({
  enabled: z.boolean().default(true),
  /** Where the token is looked for, in this order. An empty name leaves that place out. */
  header: headerName.default(defaultName),
  query: z.string().default(defaultName),
  cookie: z.string().default(defaultName),
  keyPrefix: z.string().default(`${defaultName}:`),
  userHeader: headerName.min(1).default('user_id'),
  /** Each request resets the key's life to this. Zero leaves it alone. */
  lifetime: durationIn('s').pipe(z.number().min(0)).default(7_200_000),
  /** Path patterns that need no token, such as the login's. */
  openPaths: z.array(z.string()).default([]),
});

export type TokenSettings = z.output<typeof token> & { /** Of the open paths. */ origin?: Origin };

/** Any key under `gatefold.token` switches the filter on. */
export function readTokenSettings(properties: Properties, problems: Problem[]): TokenSettings | undefined {
  const view = properties.at('gatefold.token');
  // GATEFOLD_TOKEN is a likely name for a variable that a placeholder refers to.
  if (view.children().length === 0 && view.isFromEnvironment) return undefined;
  const settings = view.bind('', token, problems);
  return settings?.enabled ? { ...settings, origin: view.originOf('open-paths') } : undefined;
}

/** Maps the names of Java beans to built-in key resolvers, such as `ipKeyResolver: ip`. */
export function readKeyResolvers(properties: Properties, problems: Problem[]): Record<string, string> {
  const resolver = z
    .string()
    .trim()
    .regex(/^(ip|path|user|(header|query):\s*\S+)$/, 'expected ip, path, user, header:NAME or query:NAME');
  return properties.bind('gatefold.key-resolvers', z.record(z.string(), resolver), problems) ?? {};
}
