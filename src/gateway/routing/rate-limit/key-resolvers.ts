import { didYouMean } from '../../../config/problem.js';
import { canonicalPath } from '../../../core/paths.js';
import type { BuildContext, KeyResolver } from '../component.js';

const byUser: KeyResolver = (exchange) => exchange.user;

/** Finds the resolver for `#{@ipKeyResolver}`, a plugin's name for one, or `ip`, `header:X-Key` and the like. */
export function findKeyResolver(reference: string | undefined, context: BuildContext): KeyResolver {
  const named = namedResolvers(context);
  if (reference === undefined) return defaultResolver(named, context);
  if (reference === '') {
    throw new Error(
      'key-resolver is empty. YAML reads an unquoted # as a comment, so write "#{@name}" in quotes',
    );
  }
  const name = /^#\{\s*@(.+?)\s*\}$/.exec(reference)?.[1] ?? reference;
  const resolver = named.get(name) ?? builtIn(name);
  if (resolver) return resolver;
  throw new Error(
    `the key resolver "${name}" is a Java bean, or unknown.${didYouMean(name, named.keys())} Say what it counts by: set ` +
      `gatefold.key-resolvers.${name} to ip, path, user, header:NAME or query:NAME, or add it in a plugin`,
  );
}

function namedResolvers({ settings, keyResolvers }: BuildContext): Map<string, KeyResolver> {
  const mapped = Object.entries(settings.keyResolvers).map(([name, kind]) => [name, builtIn(kind)!] as const);
  return new Map([...keyResolvers, ...mapped]);
}

/** Spring injects the only resolver bean if there is just one, and otherwise counts by the principal. */
function defaultResolver(named: Map<string, KeyResolver>, context: BuildContext): KeyResolver {
  const chosen = named.get('default') ?? (named.size === 1 ? [...named.values()][0] : undefined);
  if (chosen) return chosen;
  const { settings, route, warn } = context;
  const asksService = [...settings.defaultFilters, ...route.filters].some(
    ({ name }) => name === 'ForwardAuth',
  );
  if (!settings.token && !settings.security && !asksService && settings.plugins.length === 0) {
    const message =
      'it names no key-resolver, so it counts by user, and nothing here tells who the user is: ' +
      'every request will have an empty key. Set gatefold.key-resolvers.default, for instance to ip.';
    warn('no-key-resolver', message);
  }
  return byUser;
}

function builtIn(kind: string): KeyResolver | undefined {
  if (kind === 'user') return byUser;
  if (kind === 'ip') return (exchange) => exchange.client.address;
  // Otherwise each spelling of one path would have a bucket of its own.
  if (kind === 'path') return (exchange) => canonicalPath(exchange.originalPath).replace(/(?<=.)\/$/, '');
  const [, place, name = ''] = /^(header|query):\s*(\S+)$/.exec(kind) ?? [];
  if (place === 'header') return (exchange) => exchange.headers.get(name);
  if (place === 'query') return (exchange) => exchange.queryValues(name)[0];
  return undefined;
}
