import { isUnder } from '../../core/paths.js';
import type { DeclaredServer, Deployment } from '../deployment.js';
import { shapeOf } from './addresses.js';
import type { Place } from './places.js';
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
  const [from, to] = [old, now].map(({ deployment }, index) =>
    deployment?.isPrivate ? '******' : bases[index] || '/',
  );
  return { code: 'base-path-unclear', from, to };
}

function unclearBases(old: Place, now: Place, options: DoubtOptions): Bases | undefined {
  if (old.deployment?.foundBy && now.deployment?.foundBy)
    return old.served!.base === now.served!.base ? undefined : contextPathsOf(old.deployment, now.deployment);
  if (old.served && !now.deployment?.foundBy) return againstFile(old, now, options);
  return now.served && (againstFile(now, old, options)?.reverse() as Bases | undefined);
}

/** Of two environments, if they differ. A prefix hides what a route shows, so those two say nothing of each other. */
function contextPathsOf(old: Deployment, now: Deployment): Bases | undefined {
  const [from = '', to = ''] = [old.serviceRoot, now.serviceRoot];
  if (from === to || old.foundBy !== now.foundBy) return undefined;
  const [one = '', other = ''] = [old.publicRoot, now.publicRoot];
  if (isUnder(one, other) || isUnder(other, one)) return [from, to];
  // Behind different prefixes, what the routes leave in front may be a part of those, unless the service declares it.
  const isDeclared = [old, now].some(
    ({ serviceRoot, declaredServers }) =>
      serviceRoot && declaredServers.some(({ base }) => isUnder(base, serviceRoot)),
  );
  // Such as /test/shop and /shop, which the gateways pass on as they are.
  const isPassedOn = from === one && to === other && (from.endsWith(to) || to.endsWith(from));
  return isDeclared && !isPassedOn ? [from, to] : undefined;
}

/** The service's base and the file's, unless one of the file's servers can only mean where the service is. */
function againstFile(running: Place, file: Place, { doubtsPrefix }: DoubtOptions): Bases | undefined {
  const { foundBy, isGenerated, isStated } = running.deployment ?? {};
  const { atService, atGateway, base } = running.served!;
  const prefixed = running.declared.flatMap(({ hasPrefix, server }) => (hasPrefix ? server! : []));
  const mayBeOwn = doubtsPrefix && foundBy === 'prefix' && !isStated && prefixed[0];

  const isAsRunning = (server: DeclaredServer): boolean =>
    running.declared.some(({ server: other, hasPrefix }) => {
      if (!other || shapeOf(other.base + running.key) !== shapeOf(server.base + file.key)) return false;
      // A prefix that a route has forwarded is a context path in a file that was built on another host.
      const isSameHost = other.origin === server.origin && other.portHash === server.portHash;
      return isSameHost || !hasPrefix || foundBy !== 'route';
    });
  const isPublic = ({ origin, base }: DeclaredServer): boolean =>
    !!origin && atGateway.includes(shapeOf(base + file.key));
  const isOwn = ({ isImplied, base }: DeclaredServer): boolean =>
    // A base that is added only while the service runs is in no file that is built without servers.
    (isImplied && (isGenerated || !!mayBeOwn)) || (!mayBeOwn && atService.includes(shapeOf(base + file.key)));

  const servers = file.declared.flatMap(({ server }) => server ?? []);
  // On a host that has the prefix today, a path without it is not the service's own, but another public one.
  for (const { origin, base: from } of prefixed) {
    const there = servers.filter((server) => origin && server.origin === origin);
    if (there[0] && !there.some((server) => isAsRunning(server) || isPublic(server)))
      return [from, there[0].base];
  }
  if (servers.some((server) => isAsRunning(server) || isPublic(server) || isOwn(server))) return undefined;
  return [mayBeOwn ? mayBeOwn.base : base, servers[0]?.base ?? ''];
}
