import { isInternal, isLoopback } from '../core/hosts.js';
import { asArray, asObject, asText, isObject, type Json, type JsonObject } from './json.js';
import { everyServerOf, serverOf, type Server } from './model/server.js';
import type { RawOperation } from './raw-operations.js';

/** One of the `servers` of a service's own document, or its `host` and `basePath`. */
export type DeclaredServer = {
  base: string;
  /** Only a public one, since each instance of a service may name itself. */
  origin?: string;
  /** It is on `localhost`. */
  isLocal?: true;
  /** Of a local one that has a base: tells its port from another, and does not reveal it. */
  portHash?: number;
  /** The document names no server. */
  isImplied?: true;
};

/** What stands in front of a service's paths in one environment. */
export interface Roots {
  /** A route shows the whole context path, and a prefix from the settings may hide one. Not set for a file. */
  foundBy?: 'route' | 'prefix';
  /** The context path. */
  serviceRoot?: string;
  /** The same at the gateway. */
  publicRoot?: string;
  /** The `X-Forwarded-Prefix`, which a service may write into its base. */
  sentPrefix?: string;
  /** The first server is the one that springdoc works out from the request. */
  isGenerated?: true;
  /** The team has set `base-path` or `public-prefix`. */
  isStated?: true;
}

/** A served document has this as `x-gatefold`, so that a comparison can tell a move from an environment's prefix. */
export interface Deployment extends Roots {
  declaredServers: DeclaredServer[];
  /** The reader may not learn the service's own paths. Only a comparison's input has this. */
  isPrivate?: true;
}

/** An operation's `x-gatefold` has these beside its address, if its key has been changed or it had its own servers. */
export interface Declaration {
  declaredKey?: string;
  declaredServers?: DeclaredServer[];
}

export function declaredServersOf(document: JsonObject): DeclaredServer[] {
  const servers = everyServerOf(document);
  if (!servers && !document.host && !document.basePath) return [{ base: '', isImplied: true }];
  return asDeclared(servers ?? [serverOf(document)]);
}

/** Those that an operation or its path has in place of the document's. */
export function ownServersOf({ operation, pathItem }: RawOperation): DeclaredServer[] | undefined {
  const servers = everyServerOf(operation) ?? everyServerOf(pathItem);
  return servers && asDeclared(servers);
}

const portHashOf = (origin: string): number => Number(/:(\d+)$/.exec(origin)?.[1] ?? 0) % 997;

function asDeclared(servers: Server[]): DeclaredServer[] {
  const all = servers.map(({ origin, basePath: base }): DeclaredServer => {
    if (isLoopback(origin)) return { base, isLocal: true, ...(base && { portHash: portHashOf(origin) }) };
    return origin && !isInternal(origin) ? { base, origin } : { base };
  });
  return [...new Map(all.map((server) => [JSON.stringify(server), server])).values()];
}

/** A service's own document has none. Nor has a merged one, or the copy that an outside reader gets. */
export function deploymentOf({ 'x-gatefold': node }: JsonObject): Deployment | undefined {
  const { declaredServers } = readDeclaration(node);
  if (!isObject(node) || !declaredServers) return undefined;
  return {
    declaredServers,
    foundBy: (['route', 'prefix'] as const).find((each) => each === node.foundBy),
    serviceRoot: asText(node.serviceRoot),
    publicRoot: asText(node.publicRoot),
    sentPrefix: asText(node.sentPrefix),
    isGenerated: node.isGenerated === true || undefined,
    isStated: node.isStated === true || undefined,
    isPrivate: node.isPrivate === true || undefined,
  };
}

/** Of the copy that an outside reader gets: the ends of its base that the service has in front of the keys too. */
export const serviceBasesOf = ({ 'x-gatefold': node }: JsonObject): string[] =>
  asArray(asObject(node).serviceBases).map((base) => asText(base) ?? '');

/** From an `x-gatefold`. */
export function readDeclaration(node: Json | undefined): Declaration {
  const { declaredKey, declaredServers } = asObject(node);
  const servers = asArray(declaredServers)
    .map(asObject)
    .map(({ base, origin, isLocal, portHash, isImplied }): DeclaredServer => ({
      base: asText(base) ?? '',
      origin: asText(origin),
      isLocal: isLocal === true || undefined,
      portHash: typeof portHash === 'number' ? portHash : undefined,
      isImplied: isImplied === true || undefined,
    }));
  return { declaredKey: asText(declaredKey), declaredServers: servers.length > 0 ? servers : undefined };
}
