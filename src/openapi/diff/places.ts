import { before, below, tailsOf } from '../../core/paths.js';
import {
  declaredServersOf,
  deploymentOf,
  ownServersOf,
  readDeclaration,
  serviceBasesOf,
  type DeclaredServer,
  type Deployment,
} from '../deployment.js';
import type { JsonObject } from '../json.js';
import type { Operation } from '../model/model-types.js';
import { publicPathOf, shapeOf } from './addresses.js';

/** Where an operation is, apart from any one environment. */
export interface Place {
  /** As the service wrote it. */
  key: string;
  /** One for each server in the service's own document. */
  declared: Path[];
  /** Set if the service has shown where it has the operation: that path, and those declared ones that it may have too. */
  found?: Path[];
  /** Set if a setting overrules a declared base, such as `/prod-api`: the service's path by that setting. */
  stated?: string;
  /** Set if a hub serves the operation: its whole paths, and what stands in front of the key at the service. */
  served?: { atService: string[]; atGateway: string[]; base: string };
  deployment?: Deployment;
}

/** Two are the same if they share a name. With the context path `/ctx`, `/items` is a name of `/ctx/items`. */
export interface Path {
  /** As the service's document has it, if it does. */
  server?: DeclaredServer;
  /** What a finding calls it. */
  shown: string;
  /** One that begins with `public` is a path at the gateway. */
  names: string[];
  /** No client but a developer's own machine calls it. */
  isLocal?: boolean;
  /** Its base has more in front than the context path. */
  hasPrefix?: boolean;
}

export const namesIn = (paths: Path[]): string[] => paths.flatMap(({ names }) => names);

export const namesOf = ({ declared, found = [] }: Place): string[] => namesIn([...found, ...declared]);

export const isAmong = ({ names }: Path, others: string[]): boolean =>
  names.some((name) => others.includes(name));

/** Gives a function that tells the place of any operation of a document. */
export function placesIn(document: JsonObject): (operation: Operation) => Place {
  const deployment = deploymentOf(document);
  const usual = deployment?.declaredServers ?? declaredServersOf(document);
  const serviceBases = serviceBasesOf(document);
  const origins = new Set(usual.map(({ origin }) => origin));
  // A host that an operation has for itself is part of its place, as no environment's host is.
  const withHost = (server: DeclaredServer): DeclaredServer =>
    origins.has(server.origin) ? server : { ...server, base: (server.origin ?? '') + server.base };
  return (operation) => {
    const { address, raw, template } = operation;
    if (!address) return ownPlace(template, ownServersOf(raw)?.map(withHost) ?? usual);
    if (!deployment) return copiedPlace(operation, serviceBases);
    const { declaredKey = template, declaredServers } = readDeclaration(raw.operation['x-gatefold']);
    return deployedPlace(operation, declaredKey, declaredServers?.map(withHost) ?? usual, deployment);
  };
}

/** A base may be the public one. A key cannot, since the gateway takes its prefix off again. */
const publicNames = (base: string, key: string): string[] => (base ? [`public ${base}${key}`] : []);

function ownPlace(key: string, servers: DeclaredServer[]): Place {
  const hasRemote = servers.some(({ isLocal }) => !isLocal);
  const declared = servers.map((server) => ({
    server,
    shown: server.base + key,
    names: [server.base + key, ...publicNames(server.base, key)].map(shapeOf),
    isLocal: server.isLocal && hasRemote,
  }));
  return { key, declared };
}

function deployedPlace(
  operation: Operation,
  key: string,
  servers: DeclaredServer[],
  deployment: Deployment,
): Place {
  const { serviceRoot = '', publicRoot = '', isStated, isPrivate } = deployment;
  const { servicePath, evidence } = operation.address!;
  const publicPath = publicPathOf(operation);
  const declared = servers.map((server) => ({
    ...declaredPath(server, key, deployment),
    ...(isPrivate && { shown: publicPath }),
  }));
  const [atService, atGateway] = [shapeOf(servicePath), shapeOf(`public ${publicPath}`)];
  const isOverruled =
    isStated &&
    servers.every(({ base }) => base) &&
    !declared.some((path) => isAmong(path, [atService, atGateway]));
  const whole = deployment.foundBy ? declared.map(({ names }) => names[0]!) : [];
  const place: Place = {
    ...{ key, declared, deployment, stated: isOverruled ? atService : undefined },
    served: {
      atService: [atService, ...whole],
      atGateway: [shapeOf(publicPath), ...whole.map((path) => publicRoot + below(path, serviceRoot))],
      base: before(servicePath, key) ?? serviceRoot,
    },
  };
  // Until the service shows where it has the operation, any declared base may be the real one, on localhost too.
  if (evidence !== 'confirmed') return place;

  const inRoot = below(servicePath, serviceRoot);
  const others = [`routed ${below(publicPath, publicRoot)}`, ...(inRoot.endsWith(key) ? [inRoot] : [])];
  const shown = isPrivate ? publicPath : servicePath;
  const confirmed = { shown, names: [atService, atGateway, ...others.map(shapeOf)] };
  // The hub asks about the servers in their order, and stops at the first that the service has, or that has a variable.
  const isOpen = before(servicePath, key)?.includes('{');
  const first = isOpen ? 0 : declared.findIndex((path) => isAmong(path, [atService]));
  const rest = declared.filter((_, index) => first >= 0 && index >= first && !servers[index]!.isLocal);
  return { ...place, found: [confirmed, ...rest] };
}

/** Takes off its base what belongs to the environment. */
function declaredPath(server: DeclaredServer, key: string, deployment: Deployment): Path {
  const { base } = server;
  const { serviceRoot = '', publicRoot = '', sentPrefix = '', isGenerated, declaredServers } = deployment;
  // No gateway has had a hand in a published file, so only a public host makes its base a public one.
  const route = deployment.foundBy || server.origin ? publicRoot : '';
  const prefixes = [serviceRoot, route, sentPrefix, isGenerated ? declaredServers[0]!.base : ''];
  const [inner = ''] = prefixes.map((prefix) => below(base, prefix)).sort((a, b) => a.length - b.length);
  const atGateway = [base, publicRoot && publicRoot + inner].flatMap((each) => publicNames(each, key));
  const shown = serviceRoot + inner + key;
  const names = [shown, inner + key, ...atGateway].map(shapeOf);
  return { server, shown, names, hasPrefix: below(base, serviceRoot) !== inner };
}

/** A merged document or an outside reader's copy does not say what was declared, so any prefix may be left out. */
function copiedPlace(operation: Operation, serviceBases: string[]): Place {
  const { template: key, address } = operation;
  const { servicePath, doubt } = address!;
  const publicPath = publicPathOf(operation);
  const shown = servicePath || publicPath;
  const baseIn = (path: string): string => before(path, key) ?? '';
  const paths = [shown, ...(doubt?.others ?? [])].flatMap((path) =>
    tailsOf(baseIn(path)).map((tail) => tail + path.slice(baseIn(path).length)),
  );
  const own = servicePath ? [servicePath] : serviceBases.map((base) => base + key);
  return {
    key,
    declared: [{ shown, names: [...paths, `public ${publicPath}`].map(shapeOf) }],
    served: {
      atService: own.map(shapeOf),
      atGateway: [shapeOf(publicPath)],
      base: baseIn(own[0] ?? shown),
    },
  };
}
