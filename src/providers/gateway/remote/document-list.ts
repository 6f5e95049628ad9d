import { z } from 'zod';
import type { Problem } from '../../../config/problem.js';
import { withoutUserInfo } from '../../../config/secrets.js';
import type { ListedDocument } from '../../../config/settings/foreign-docs.js';
import type { GatewaySettings } from '../../../config/settings/hub.js';
import { asPrefix, below, escapeUrl, hasDotSegment, percentDecode } from '../../../core/paths.js';

/** A document in the list of the team's gateway. */
export interface GatewayDocument extends ListedDocument {
  /** Its name, unless that is set. */
  id?: string;
  /** It is listed as `/v3/api-docs/NAME`, and the gateway has a document at `/NAME/v3/api-docs` too. */
  isAlsoBelowName?: boolean;
}

const text = z.string().optional().catch(undefined);
const rows = z.array(
  z.object({ name: text, url: text, location: text, contextPath: text, servicePath: text, header: text }),
);
const listing = z.union([rows, z.object({ urls: rows }).transform(({ urls }) => urls)]);

/** Where a document's own path begins, after the prefix of its service. */
const documentStart =
  /\/(v[23]\/api-docs|api-docs|api-json|swagger|(q\/)?openapi|docs?|documentation)(?=[/.?-]|$)/;
/** springdoc's usual route for a gateway, and also the path of one group of a single service. */
export const namedDocument = /^\/v3\/api-docs(\/[^/?]+)$/;

const prefixOf = (url: string): string => url.slice(0, documentStart.exec(url)?.index ?? 0);

/** The documents in springfox's `/swagger-resources` or springdoc's `swagger-config`; nothing for another value. */
export function listedIn(reply: unknown): GatewayDocument[] | undefined {
  const { data } = listing.safeParse(reply);
  const documents = new Map<string, GatewayDocument>();
  for (const { location, url = location, name: given, ...stated } of data ?? []) {
    const name = given || url;
    // Springfox 3 lists each name twice, the Swagger 2 document first. Two services may also have a group of one name.
    const key = JSON.stringify([name, prefixOf(url ?? ''), stated.header]);
    // A gateway with springfox and no list of services names only its own, empty, document.
    const isOwn = name === 'default' && /^\/v[23]\/api-docs$/.test(url ?? '') && !stated.header;
    if (url && name && !isOwn && !documents.has(key)) documents.set(key, { name, url, ...stated, order: 0 });
  }
  return data && [...documents.values()].map(toldApart);
}

/** The first document of a name keeps it as its id. */
function toldApart(document: GatewayDocument, _index: number, all: GatewayDocument[]): GatewayDocument {
  const namesakes = all.filter(({ name }) => name === document.name);
  const service = percentDecode(prefixOf(document.url.replace(/^\w+:\/\/[^/]*/, ''))).slice(1);
  if (namesakes.length === 1 || service === '') return document;
  const id = namesakes[0] === document ? document.name : `${service}-${document.name}`;
  return { ...document, id, name: `${service} (${document.name})` };
}

/** A listed URL as a path below the gateway's base path, or nothing if it leads elsewhere. */
export function pathOnGateway(url: string, gateway: GatewaySettings): string | undefined {
  const isAbsolute = /^(\w+:|\/\/)/.test(url);
  const root = isAbsolute
    ? [gateway.url, gateway.publicUrl].find((each) => each && url.startsWith(`${each}/`))
    : '';
  if (root === undefined) return undefined;
  const path = escapeUrl(url.slice(root.length).replace(/^\.?\/*/, '/'));
  if (hasDotSegment(path)) return undefined;
  return isAbsolute ? path : below(path, gateway.url.slice(gateway.origin.length));
}

/** Those that are on the gateway, each with its path there. The hub fetches from no other host that a list names. */
export function onGateway(
  listed: readonly GatewayDocument[],
  gateway: GatewaySettings,
  problems: Problem[],
): GatewayDocument[] {
  return listed.flatMap((document) => {
    const url = pathOnGateway(document.url, gateway);
    if (url !== undefined) return { ...document, url };
    const message =
      `the document "${document.name}" is left out, because ${withoutUserInfo(document.url)} is not on the gateway. ` +
      'To fetch it from there, set gatefold.docs.services.NAME.url.';
    problems.push({ severity: 'warning', code: 'document-elsewhere', message });
    return [];
  });
}

/** Where a list says that a document's operations are, and the names that follow from that prefix. */
export function placeOnGateway({
  url,
  contextPath,
  servicePath = '',
  header,
  isAlsoBelowName,
}: GatewayDocument): {
  path: string;
  hasPublicKeys: boolean;
  header?: [name: string, value: string];
  names: [string, ...string[]];
} {
  const stated = escapeUrl(asPrefix(servicePath, contextPath ?? ''));
  const implied = isAlsoBelowName ? namedDocument.exec(url)![1]! : prefixOf(url);
  const prefix = stated || (header ? '' : implied);
  // A prefix with a wildcard or a dot segment would stand for other paths.
  const path = /[*?{}]/.test(percentDecode(prefix)) || hasDotSegment(prefix) ? '' : prefix;
  const name = percentDecode(path).slice(1) || 'gateway';
  return {
    path,
    hasPublicKeys: contextPath !== undefined && stated === '',
    header: header && /^[!-~]+$/.test(header) ? ['knife4j-gateway-request', header] : undefined,
    names: [name, name.replace(/[/?#:@$\s]/g, '-')],
  };
}
