import { STATUS_CODES } from 'node:http';
import { messageOf } from '../../config/problem.js';
import type { RouteDefinition } from '../../config/route-definition.js';
import type { Settings } from '../../config/settings.js';
import type { ListedDocument } from '../../config/settings/foreign-docs.js';
import type { HubSettings } from '../../config/settings/hub.js';
import { isTooDense } from '../../openapi/reading/json-density.js';
import { actuatorRoutes } from './actuator-routes.js';
import { listedIn, pathOnGateway, routesOfDocuments } from './document-list.js';
import type { GatewayClient } from './gateway-client.js';

export type HubModeSettings = Settings & { hub: HubSettings };

/** What one source says of the gateway. */
export interface GatewayRoutes {
  /** A URL, or words such as "the documents that the configuration lists". */
  source: string;
  routes: RouteDefinition[];
  listed: ListedDocument[];
}

/** Why a source gave nothing. */
export interface Miss {
  source: string;
  reason: string;
  /** `down` may pass, so it is no reason to give up a source that has worked. */
  kind: 'down' | 'refused' | 'absent' | 'empty';
}

export type Reading = GatewayRoutes | Miss;

export const isMiss = (reading: Reading): reading is Miss => 'reason' in reading;

const listPaths = ['/swagger-resources', '/v3/api-docs/swagger-config'];

/** The places where a gateway's routes can be learnt when its configuration has none. */
export class RouteSources {
  /** Paths that have given a clear answer, and whether that was 404. */
  readonly #missing = new Map<string, boolean>();

  constructor(private readonly client: GatewayClient) {}

  /** Reads them in order of preference, for as long as the caller goes on. */
  async *read(settings: HubModeSettings): AsyncGenerator<Reading> {
    const { actuator, gateway } = settings.hub;
    const definitions = `${actuator}/gateway/routedefinitions`;
    yield await this.#readJson(definitions, settings, (value) => {
      const routes = actuatorRoutes(value, definitions);
      return routes && { source: definitions, routes, listed: [] };
    });
    if (settings.docs.listed.length > 0) {
      const source = 'the documents that the configuration lists';
      yield orEmpty({ ...(await this.#fromDocuments(settings.docs.listed, source, settings)), listed: [] });
    }
    for (const url of listPaths.map((path) => gateway + path)) {
      yield await this.#readJson(url, settings, (value) => {
        const listed = listedIn(value);
        return listed && this.#fromDocuments(listed, url, settings);
      });
    }
  }

  async #readJson(
    source: string,
    settings: HubModeSettings,
    read: (value: unknown) => GatewayRoutes | Promise<GatewayRoutes> | undefined,
  ): Promise<Reading> {
    try {
      const { status, text } = await this.client.get(source, settings);
      if (status !== 200) return { source, ...statusMiss(status) };
      const value = parseJson(text);
      const found = await read(value);
      if (found) return orEmpty(found);
      // Many login filters refuse with 200, and put the status in the body.
      const code = Number((value as { code?: unknown } | undefined)?.code);
      if (code >= 400 && code < 600) return { source, ...statusMiss(code) };
      return { source, kind: 'absent', reason: 'the reply is no list of services' };
    } catch (error) {
      return { source, kind: 'down', reason: messageOf((error as Error).cause ?? error) };
    }
  }

  async #fromDocuments(
    listed: ListedDocument[],
    source: string,
    settings: HubModeSettings,
  ): Promise<GatewayRoutes> {
    const onGateway = listed.flatMap((document) => {
      const url = pathOnGateway(document.url, settings.hub);
      return url === undefined ? [] : { ...document, url };
    });
    const routes = await routesOfDocuments(onGateway, source, (path) => this.#isMissing(path, settings));
    return { source, routes, listed };
  }

  async #isMissing(path: string, settings: HubModeSettings): Promise<boolean> {
    const url = settings.hub.gateway + path;
    if (!this.#missing.has(url)) {
      const { status } = await this.client.get(url, settings, false).catch(() => ({ status: 502 }));
      if (status < 500) this.#missing.set(url, status === 404);
    }
    return this.#missing.get(url) ?? false;
  }
}

function orEmpty(found: GatewayRoutes): Reading {
  if (found.routes.length > 0) return found;
  const reason = found.listed.length > 0 ? 'it lists only documents on other hosts' : 'the list is empty';
  return { source: found.source, kind: 'empty', reason };
}

function statusMiss(status: number): Omit<Miss, 'source'> {
  const reason = `${status} ${STATUS_CODES[status] ?? ''}`.trimEnd();
  if (status >= 500 || status === 429) return { kind: 'down', reason };
  const isRefusal = status === 401 || status === 403 || (status >= 300 && status < 400);
  return { kind: isRefusal ? 'refused' : 'absent', reason };
}

function parseJson(text: string): unknown {
  try {
    return isTooDense(text) ? undefined : JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** What was tried, and the smallest change that would work. */
export function nothingFound(gateway: string, misses: readonly Miss[]): string {
  const tried = misses.map(({ source, reason }) => `  ${source}: ${reason}`);
  const command = `gatefold hub ${gateway}`;
  const advice = misses.every(({ kind }) => kind === 'down')
    ? ['Check that the gateway is running at this address.']
    : [
        'Any one of these is enough:',
        ...(misses.some(({ kind }) => kind === 'refused')
          ? [
              `  Give the hub a token (gatefold.hub.headers): ${command} "--gatefold.hub.headers.Authorization=Bearer TOKEN"`,
            ]
          : []),
        `  Name the prefix of each service: ${command} /orders /users`,
        `  Let the hub read the gateway's configuration: ${command} -c application.yml`,
      ];
  return [
    `No services were found behind ${gateway}. Tried:`,
    '  the configuration (-c): no routes',
    ...tried,
    '  prefixes named by hand: none',
    ...advice,
  ].join('\n');
}
