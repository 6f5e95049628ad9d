import { STATUS_CODES } from 'node:http';
import { mayBeDocument } from '../../../catalog/fetching/places.js';
import type { RouteDefinition } from '../../../config/route-definition.js';
import type { Settings } from '../../../config/settings.js';
import type { GatewaySettings } from '../../../config/settings/hub.js';
import { messageOf } from '../../../core/errors.js';
import { request, type Agents } from '../../../net/client.js';
import { isTooDense } from '../../../openapi/reading/json-density.js';
import { actuatorRoutes } from './actuator-routes.js';
import { listedIn, namedDocument, pathOnGateway, type GatewayDocument } from './document-list.js';

/** What one source says of the gateway: its routes, or the documents that it lists. */
export interface Listing {
  /** A URL, or words such as "the documents that the configuration lists". */
  source: string;
  routes?: RouteDefinition[];
  documents?: GatewayDocument[];
}

/** Why a source gave nothing. */
export interface Miss {
  source: string;
  reason: string;
  /** `down` and `refused` say nothing of what the gateway has. */
  kind: 'down' | 'refused' | 'absent' | 'empty';
}

export const isMiss = (result: Listing | Miss): result is Miss => 'reason' in result;

/** A list of routes is parsed on the main thread. A thousand routes take about 400 kB. */
const largestList = 8 * 1024 ** 2;

const inConfiguration = 'the documents that the configuration lists';

/** The sources of routes, and then those of documents, each in order of preference. */
export const sourcesOf = (gateway: GatewaySettings, { docs }: Settings): string[][] => [
  [`${gateway.actuator}/gateway/routedefinitions`],
  docs.listed.length > 0
    ? [inConfiguration]
    : ['/swagger-resources', '/v3/api-docs/swagger-config'].map((path) => gateway.url + path),
];

/** Reads the places where a gateway's services can be learnt, when its configuration has no routes. */
export class RouteSources {
  /** URLs that have been answered, and whether with a document. */
  readonly #hasDocument = new Map<string, boolean>();

  constructor(private readonly agents: () => Agents) {}

  /** Never rejects. */
  async read(source: string, gateway: GatewaySettings, settings: Settings): Promise<Listing | Miss> {
    if (source === inConfiguration) return this.#listing(source, settings.docs.listed, gateway, settings);
    try {
      const { status, text } = await this.#get(source, settings);
      if (status !== 200) return { source, ...statusMiss(status) };
      const value = parseJson(text);
      const isActuator = source === sourcesOf(gateway, settings)[0]![0];
      const routes = isActuator ? actuatorRoutes(value, source) : undefined;
      if (routes)
        return routes.length > 0
          ? { source, routes }
          : { source, kind: 'empty', reason: 'the list is empty' };
      const documents = isActuator ? undefined : listedIn(value);
      if (documents) return await this.#listing(source, documents, gateway, settings);
      // Many login filters refuse with 200, and put the status in the body.
      const code = Number((value as { code?: unknown } | undefined)?.code);
      if (code >= 400 && code < 600) return { source, ...statusMiss(code) };
      if (value === undefined && /^\s*[[{]/.test(text))
        return { source, kind: 'down', reason: 'the reply is cut short' };
      return { source, kind: 'absent', reason: 'the reply is no list of services' };
    } catch (error) {
      return { source, kind: 'down', reason: messageOf(error) };
    }
  }

  async #listing(
    source: string,
    listed: GatewayDocument[],
    gateway: GatewaySettings,
    settings: Settings,
  ): Promise<Listing | Miss> {
    const paths = listed.map(({ url }) => pathOnGateway(url, gateway));
    if (paths.every((path) => path === undefined)) {
      return {
        source,
        kind: 'empty',
        reason: listed.length > 0 ? 'it lists only documents on other hosts' : 'the list is empty',
      };
    }
    const documents: GatewayDocument[] = [];
    for (const [index, document] of listed.entries()) {
      const name =
        document.contextPath === undefined ? namedDocument.exec(paths[index] ?? '')?.[1] : undefined;
      const isAlsoBelowName =
        name !== undefined && (await this.#isDocument(`${gateway.url}${name}/v3/api-docs`, settings));
      documents.push(isAlsoBelowName ? { ...document, isAlsoBelowName } : document);
    }
    return { source, documents };
  }

  async #get(url: string, { hub, docs }: Settings): Promise<{ status: number; text: string }> {
    const headers = { accept: 'application/json', 'user-agent': 'Gatefold', ...hub?.gateway?.headers };
    const limits = { timeout: docs.timeout, maxSize: largestList, readsOnlySuccess: true };
    const { status, body } = await request({ url, headers, via: this.agents(), ...limits });
    return { status, text: new TextDecoder().decode(body) };
  }

  /** A refusal is no evidence of a prefix: a login filter refuses every path alike. */
  async #isDocument(url: string, settings: Settings): Promise<boolean> {
    if (!this.#hasDocument.has(url)) {
      const { status, text } = await this.#get(url, settings).catch(() => ({ status: 502, text: '' }));
      if (status < 500)
        this.#hasDocument.set(url, mayBeDocument({ bytes: Buffer.from(text.slice(0, 4096)) }));
    }
    return this.#hasDocument.get(url) ?? false;
  }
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
