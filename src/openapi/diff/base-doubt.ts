import type { DeclaredServer, Deployment } from '../deployment.js';
import { shapeOf } from './addresses.js';
import { namesOf, type Place } from './places.js';
import type { Finding } from './rules.js';

export interface DoubtOptions {
  /** A prefix from the settings may be the service's context path, and not the gateway's. */
  doubtsPrefix?: boolean;
}

type Bases = [old: string, now: string];

/**
 * A file that lacks the context path `/ctx` may have been built without it, or the service may have dropped it. The
 * documents look the same either way, so that is neither a move nor no change.
 */
export function doubtBetween(old: Place, now: Place, options: DoubtOptions): Finding | undefined {
  const bases = unclearBases(old, now, options);
  if (!bases) return undefined;
  const isPrivate = old.deployment?.isPrivate ?? now.deployment?.isPrivate;
  const [from, to] = bases.map((base) => (isPrivate ? '******' : base || '/'));
  return { code: 'base-path-unclear', from, to };
}

function unclearBases(old: Place, now: Place, options: DoubtOptions): Bases | undefined {
  if (old.deployment?.foundBy && now.deployment?.foundBy)
    return old.atService!.base === now.atService!.base
      ? undefined
      : contextPathsOf(old.deployment, now.deployment);
  if (old.atService && !now.deployment?.foundBy) return againstFile(old, now, options);
  return now.atService && (againstFile(now, old, options)?.reverse() as Bases | undefined);
}

/** Of two environments, if they differ. A prefix hides what a route shows, so those two say nothing of each other. */
function contextPathsOf(old: Deployment, now: Deployment): Bases | undefined {
  const [from = '', to = ''] = [old.serviceRoot, now.serviceRoot];
  // Such as /test/shop and /shop, which the gateways pass on as they are.
  const isPrefixed =
    [old, now].every(({ serviceRoot, publicRoot }) => serviceRoot && serviceRoot === publicRoot) &&
    (from.endsWith(to) || to.endsWith(from));
  return from === to || isPrefixed || old.foundBy !== now.foundBy ? undefined : [from, to];
}

/** The service's base and the file's, unless one of the file's servers can only mean where the service is. */
function againstFile(served: Place, file: Place, { doubtsPrefix }: DoubtOptions): Bases | undefined {
  const { foundBy, isGenerated, isStated } = served.deployment ?? {};
  const prefixed = served.declared.find(({ hasPrefix }) => hasPrefix)?.server;
  const mayBeOwn = doubtsPrefix && foundBy === 'prefix' && !isStated && prefixed;

  function isClear({ base, origin, isLocal, isImplied }: DeclaredServer): boolean {
    // A base that is added only while the service runs is in no file that is built without servers.
    if (isImplied && (isGenerated || mayBeOwn)) return true;
    const path = shapeOf(base + file.key);
    if (origin && namesOf(served).includes(`public ${path}`)) return true;
    if (!mayBeOwn && served.atService!.names.includes(path)) return true;
    return served.declared.some(({ server, hasPrefix }) => {
      // No route forwards its prefix to a build on localhost, so there the same base is a context path.
      const isForwarded = hasPrefix && foundBy === 'route' && isLocal && !server!.isLocal;
      return server && !isForwarded && shapeOf(server.base + served.key) === path;
    });
  }

  const servers = file.declared.flatMap(({ server }) => server ?? []);
  if (servers.some(isClear)) return undefined;
  return [mayBeOwn ? prefixed.base : served.atService!.base, servers[0]?.base ?? ''];
}
