import { gunzipSync, gzipSync } from 'node:zlib';
import type { PathRule } from '../catalog/addressing/service-paths.js';
import { assignIds, serviceIdsIn } from '../catalog/identity.js';
import type { StoredCopy } from '../catalog/saved-copies.js';
import { outlineOf } from '../catalog/tasks/outline.js';
import type { RouteDefinition } from '../config/route-definition.js';
import { mask } from '../config/secrets.js';
import type { Version } from '../features/history/archive.js';
import { asArray, asObject, asText, parseJson, stringifyJson, type JsonObject } from '../openapi/json.js';
import { rawOperations } from '../openapi/raw-operations.js';
import { isHarmless } from '../providers/gateway/addressing/requirements.js';
import type { GatewayDocument } from '../providers/gateway/remote/document-list.js';

/** A value that cannot be converted stays as it is, so that the code which reads it reports the damage. */
function converting<Older>(bytes: Buffer, convert: (older: Older) => unknown): Buffer {
  try {
    return Buffer.from(JSON.stringify(convert(JSON.parse(bytes.toString()) as Older)));
  } catch {
    return bytes;
  }
}

const unzipped = (gzip: Buffer): JsonObject => parseJson(gunzipSync(gzip).toString()) as JsonObject;

/** Edits were not counted. */
export const apiRoutes = (bytes: Buffer): Buffer =>
  bytes.includes('"begunAt"')
    ? bytes
    : converting(bytes, (older: object) => ({ revision: 0, begunAt: 0, ...older }));

interface OlderRoutes {
  version: number;
  found: { gateway: string; source: string; routes: RouteDefinition[]; listed: GatewayDocument[] };
}

/** Version 1 has one source. For a list, it also has routes that were assumed from the documents' URLs. */
export const hubRoutes = (bytes: Buffer): Buffer =>
  converting(bytes, (older: OlderRoutes) => {
    if (older.version !== 1) return older;
    const { gateway, source, routes, listed } = older.found;
    if (!routes.some(({ metadata }) => metadata.assumed))
      return { version: 2, found: { gateway, listings: [{ source, routes }] } };
    const rewritten = routes
      .filter(({ id }) => id.endsWith('-document'))
      .map(({ predicates }) => predicates[0]?.args._genkey_0);
    const documents = listed.map((document) =>
      rewritten.includes(document.url) ? { ...document, isAlsoBelowName: true } : document,
    );
    return { version: 2, found: { gateway, listings: documents.length > 0 ? [{ source, documents }] : [] } };
  });

type OlderCopy = StoredCopy & { copy?: { pathRule?: PathRule } };

/** Release 0.1 stored no ids, since they followed from the groups. */
export function copiesIn(bytes: Buffer | undefined, service: string): OlderCopy[] {
  try {
    const { documents } = JSON.parse(String(bytes)) as { documents: OlderCopy[] };
    const ids = assignIds(
      service,
      documents.map(({ group }) => ({ group })),
      [],
    );
    return documents.map((document, index) => ({ ...document, id: document.id ?? ids[index]! }));
  } catch {
    return [];
  }
}

/** Release 0.1 had a smaller outline, and one reading of the paths for the whole document. */
export const savedCopies = (bytes: Buffer, service: string): Buffer =>
  converting(bytes, (older: object) => ({
    ...older,
    documents: copiesIn(bytes, service).map((document) => {
      if (!document.copy || document.copy.outline.digest) return document;
      const { pathRule: assumed, ...copy } = document.copy;
      const outline = outlineOf(unzipped(Buffer.from(copy.gzip, 'base64')));
      const confirmation = document.confirmation ?? { terms: '', conclusions: {}, retry: true, assumed };
      return { ...document, copy: { ...copy, outline }, confirmation };
    }),
  }));

/** The routes were hashed in another way, or not at all. So only the document's part of the latest basis is known. */
export async function versions(
  bytes: Buffer,
  entry: string,
  copiesOf: (service: string) => Promise<Buffer | undefined>,
): Promise<Buffer> {
  let hash = 'unknown';
  for (const service of new Set(serviceIdsIn(entry)))
    hash = copiesIn(await copiesOf(service), service).find(({ id }) => id === entry)?.copy?.hash ?? hash;
  return converting(bytes, (older: Version[]) =>
    older.map((version, index) => ({ ...version, basis: index === 0 ? `${hash} ` : 'unknown' })),
  );
}

/** Fewer values of route conditions were masked, and a comparison of two versions would show them. */
export function versionDocument(gzip: Buffer): Buffer {
  try {
    if (!gunzipSync(gzip).includes('"conditions"')) return gzip;
    const document = unzipped(gzip);
    for (const { operation } of rawOperations(document)) {
      const address = asObject(operation['x-gatefold']);
      const parameters = asArray(operation.parameters).map(asObject);
      address.conditions &&= asArray(address.conditions).map((each) =>
        masked(asText(each) ?? '', parameters),
      );
    }
    return gzipSync(stringifyJson(document));
  } catch {
    return gzip;
  }
}

/** Also takes the value out of the parameter that was made of the condition. */
function masked(condition: string, parameters: JsonObject[]): string {
  const [, predicate, args = ''] = /^(\w+)=(.*)$/s.exec(condition) ?? [];
  if (predicate === undefined) return condition;
  const [name, value] = /^(Header|Query|Cookie)$/.test(predicate) ? args.split(', ') : [undefined, args];
  if (value === undefined || isHarmless(predicate, name)) return condition;
  if (name === undefined) return `${predicate}=${mask}`;
  const shown = `${predicate}=${name}, ${mask}`;
  for (const parameter of parameters) {
    const [own, description] = [asText(parameter.name)?.toLowerCase(), asText(parameter.description)];
    if (description) parameter.description = description.replaceAll(condition, () => shown);
    // Swagger 2 has all cookies in one header.
    if (predicate === 'Cookie' && own === 'cookie' && typeof parameter.default === 'string') {
      const pairs = parameter.default.split('; ');
      parameter.default = pairs.map((pair) => (pair.startsWith(`${name}=`) ? `${name}=` : pair)).join('; ');
    }
    if (own !== name.toLowerCase() || parameter.in !== predicate.toLowerCase()) continue;
    for (const holder of [parameter, asObject(parameter.schema)])
      for (const field of ['default', 'enum', 'pattern', 'example', 'x-example']) delete holder[field];
  }
  return shown;
}
