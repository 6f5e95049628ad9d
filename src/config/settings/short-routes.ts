import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { folderOf } from '../locations.js';
import { reportTo, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { readValue } from '../read-value.js';
import { defineRoute, shortcut } from '../route-definition.js';
import { withoutUserInfo } from '../secrets.js';
import type { Settings } from '../settings.js';
import { defaultServiceDocs } from './docs.js';
import { isHubMode } from './hub.js';
import { isWebUrl, splitServiceUrl } from './service-url.js';

const key = 'gatefold.services';
const inHubMode =
  'in a hub, name its URL in gatefold.hub.services, or its path on the gateway in gatefold.hub.prefixes.';

/** Each entry of `gatefold.services` is served at `/NAME/**`: a URL by a route, and a file by a mock. */
export function addShortRoutes(
  settings: Settings,
  properties: Properties,
  problems: Problem[],
  cwd: string,
): void {
  const section = properties.at(key);
  if (!section.has('')) return;
  const services = section.children();
  if (services.length === 0 || section.isList) {
    const message = `${key} must be a map of names to URLs, such as "orders: http://localhost:8000".`;
    return reportTo(problems, section.originOf('')).error('invalid-value', message);
  }
  for (const service of services) {
    const value = readValue(service, problems)?.trim() ?? '';
    const file = fileOf(value, folderOf(service.originOf(''), cwd));
    const fault = isHubMode(properties) ? inHubMode : faultOf(service.key, value, file, settings);
    if (fault === undefined && file !== undefined) settings.mockedFiles.set(service.key, file);
    else if (fault === undefined) addService(service, new URL(value), settings);
    else {
      const message = `service "${service.key}": ${fault}`;
      reportTo(problems, service.originOf('')).error('invalid-service', message);
    }
  }
  if (settings.routes.some(({ isShort }) => isShort)) settings.routeSources.push(key);
}

function fileOf(value: string, folder: string): string | undefined {
  if (value === '' || /^\w+:\/\//.test(value)) return undefined;
  const file = resolve(folder, value);
  return /\.(json|ya?ml)$/i.test(value) || existsSync(file) ? file : undefined;
}

function faultOf(
  name: string,
  value: string,
  file: string | undefined,
  { docs }: Settings,
): string | undefined {
  if (!/^[\p{L}\p{N}][\p{L}\p{N}_.-]*$/u.test(name)) {
    return 'its name is a path segment, so it takes only letters, digits, "-", "_" and ".".';
  }
  if (file !== undefined) {
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return `there is no file ${file}.`;
    return docs.enabled ? undefined : 'a mock answers from the documentation, which is turned off.';
  }
  if (!isWebUrl(value)) {
    return `expected a URL such as http://localhost:8000, or a document file, but got "${withoutUserInfo(value)}".`;
  }
  const { username, password } = new URL(value);
  return username || password
    ? `its URL cannot hold a password. For the document, set username and password under gatefold.docs.services.${name}.`
    : undefined;
}

function addService(service: Properties, url: URL, { routes, docs }: Settings): void {
  const name = service.key;
  const origin = service.originOf('');
  const named = splitServiceUrl(url);
  const root = named.root.slice(url.origin.length);
  const filters = [
    shortcut('StripPrefix', '1'),
    ...(root ? [shortcut('PrefixPath', root)] : []),
    shortcut('KeepPrefix'),
  ];
  const route = defineRoute({
    id: name,
    uri: url.origin,
    predicates: [{ ...shortcut('Path', `/${name}/**`), origin }],
    filters: filters.map((filter) => ({ ...filter, origin })),
    isShort: true,
    origin,
  });
  routes.push(route);
  const own = docs.services[name] ?? defaultServiceDocs;
  const docsPath = own.docsPath ?? named.docsPath;
  // Naming the route lists the service, whichever rule selects the others.
  docs.services[name] = { ...own, route: own.route ?? name, docsPath };
}
