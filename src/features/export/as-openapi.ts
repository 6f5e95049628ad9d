import { rebaseAuthUrls } from '../../catalog/tasks/write-addresses.js';
import { asObject, type JsonObject } from '../../openapi/json.js';
import { mergeDocuments } from '../../openapi/merge.js';
import { listedServer, ownOriginOf, serverOf } from '../../openapi/model/server.js';
import { rawOperations } from '../../openapi/raw-operations.js';
import { upgradeDocument } from '../../openapi/upgrade/upgrade.js';
import { absoluteUrl } from './base-url.js';
import type { Report, Subject } from './format.js';
import { largeIntegerWarnings } from './large-integers.js';

/** One OpenAPI 3.1 document for all that is exported. */
export function asOpenApi(subject: Subject, report: Report): JsonObject {
  const { services, title, baseUrl, names } = subject;
  // Stable names must not change when the second service comes.
  const [only] = services.length === 1 && names !== 'stable' ? services : [];
  report(0.1);
  const document = only
    ? upgradeDocument(only.document)
    : mergeDocuments(services, { title, names, serverUrl: baseUrl ?? sharedOrigin(subject) });
  if (baseUrl !== undefined && !(only && isOnOwnHost(document))) {
    if (only) moveServers(document, baseUrl);
    makeUrlsAbsolute(document, baseUrl);
  }
  // `gatefold diff` reads these, and does not take the file for the whole.
  const { skipped = [], stale = [] } = subject.gaps ?? {};
  if (skipped.length > 0) document['x-gatefold-missing'] = skipped.map((name) => ({ name }));
  if (stale.length > 0) document['x-gatefold-stale'] = stale.map((name) => ({ name }));
  const warnings = largeIntegerWarnings(document);
  if (warnings.length > 0) document['x-gatefold-warnings'] = warnings;
  subject.warnings.push(...warnings);
  report(0.6);
  return document;
}

/** Whether the hub has put a whole service on a host of its own. A base URL is only for the others. */
function isOnOwnHost(document: JsonObject): boolean {
  const { origin } = serverOf(document);
  return rawOperations(document).some(({ operation }) => ownOriginOf(operation) === origin);
}

function sharedOrigin({ services }: Subject): string {
  const [origin = '', ...others] = new Set(
    services.flatMap(({ document }) => (isOnOwnHost(document) ? [] : serverOf(document).origin)),
  );
  if (others.length === 0) return origin;
  throw new Error(
    'The documents name different hosts, and a merged one has only one. Give it with --base-url.',
  );
}

function moveServers(document: JsonObject, baseUrl: string): void {
  for (const owner of [document, ...rawOperations(document).map(({ operation }) => operation)]) {
    const server = listedServer(owner);
    if (server && !ownOriginOf(owner)) owner.servers = [{ url: baseUrl + server.basePath }];
  }
}

function makeUrlsAbsolute(document: JsonObject, baseUrl: string): void {
  rebaseAuthUrls(document, baseUrl);
  const info = asObject(document.info);
  const links = [info, ...[info.contact, info.license, document.externalDocs].map(asObject)];
  for (const owner of links) {
    for (const key of ['url', 'termsOfService'])
      if (typeof owner[key] === 'string') owner[key] = absoluteUrl(owner[key], baseUrl);
  }
}
