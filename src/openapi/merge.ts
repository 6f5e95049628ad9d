import {
  asArray,
  asObject,
  asText,
  compact,
  entriesOf,
  objectOf,
  type Json,
  type JsonObject,
} from './json.js';
import { listedServer, ownOriginOf, serverOf } from './model/server.js';
import { rawOperations } from './raw-operations.js';
import { componentName, UniqueNames } from './unique-names.js';
import { namesIn, settleClashes, type Naming } from './upgrade/clashes.js';
import { OPENAPI_VERSION, upgradeDocument } from './upgrade/upgrade.js';
import { mapOf } from './upgrade/write-message.js';
import { pathItemsOf, type PlacedOperation } from './upgrade/write-paths.js';

export interface ServiceDocument {
  id: string;
  name: string;
  /** As the hub serves it: its base path and path keys add up to public paths. */
  document: JsonObject;
}

export interface MergeOptions {
  title: string;
  serverUrl: string;
  names?: Naming;
  /** A hash, so that schemas need not be held in order to be compared. */
  digest?: (text: string) => string;
}

/** A share of the merged document. No key of a map is in two parts. */
export interface MergedPart {
  tags: Json[];
  paths: JsonObject;
  webhooks: JsonObject;
  schemas: JsonObject;
  securitySchemes: JsonObject;
  tagGroups: Json[];
}

/** One valid OpenAPI 3.1 document for several services. The order in which they are given makes no difference. */
export function mergeDocuments(given: ServiceDocument[], options: MergeOptions): JsonObject {
  const services = given.map(({ id, name, document }) => ({ id, name, read: () => document }));
  const parts = [...mergeInParts(services, options)];
  const union = (section: 'paths' | 'webhooks' | 'schemas' | 'securitySchemes'): JsonObject | undefined =>
    mapOf(parts.flatMap((part) => entriesOf(part[section])));
  return compact({
    ...mergedHead(options),
    tags: parts.flatMap(({ tags }) => tags),
    paths: union('paths') ?? {},
    webhooks: union('webhooks'),
    components: compact({ schemas: union('schemas'), securitySchemes: union('securitySchemes') }),
    'x-tagGroups': parts.flatMap(({ tagGroups }) => tagGroups),
  });
}

export function mergedHead({ title, serverUrl }: MergeOptions): JsonObject {
  return {
    openapi: OPENAPI_VERSION,
    info: { title, version: 'merged' },
    servers: [{ url: serverUrl || '/' }],
  };
}

/** A part for each service. Each document is read twice, and only one is held at a time. */
export function* mergeInParts(
  given: { id: string; name: string; read: () => JsonObject }[],
  { names = 'shortest', digest = (text) => text }: Pick<MergeOptions, 'names' | 'digest'>,
): Generator<MergedPart> {
  const services = given
    .toSorted((first, second) => (first.id < second.id ? -1 : 1))
    .map((service) => {
      const upgraded = upgradeDocument(service.read());
      return {
        ...service,
        uses: namesIn(service.id, upgraded, digest),
        slots: slotsOf(service.id, upgraded),
      };
    });
  const renamings = settleClashes(services, names);
  const tagNames = new UniqueNames(
    services.flatMap(({ uses }, index) => uses.tag.map(({ name }) => renamings[index]!('tag', name))),
  );
  settlePathKeys(services.flatMap(({ slots }) => slots));
  const lastUsers = new Map(services.flatMap(({ id, slots }) => slots.map(({ pathKey }) => [pathKey, id])));
  const [newSchemas, newSchemes] = [onlyNewKeys(), onlyNewKeys()];
  // Two services may have operations on one path, and the later one writes them all.
  let waiting: PlacedOperation[] = [];

  for (const [index, { id, name, read, slots }] of services.entries()) {
    const document = upgradeDocument(read(), renamings[index]);
    const tags = tagEveryOperation(document, () => tagNames.claim(name));
    const operations = rawOperations(document).map(({ operation }, position) => {
      const url = ownOriginOf(operation);
      const servers = url === undefined ? undefined : [{ url }];
      return { ...slots[position]!, operation: compact({ ...operation, servers, 'x-service': id }) };
    });
    const all = [...waiting, ...operations];
    waiting = all.filter(({ pathKey }) => lastUsers.get(pathKey) !== id);
    const components = asObject(document.components);
    yield {
      tags,
      paths: pathItemsOf(all.filter(({ pathKey }) => lastUsers.get(pathKey) === id)),
      webhooks: asObject(document.webhooks),
      schemas: newSchemas(components.schemas),
      securitySchemes: newSchemes(components.securitySchemes),
      tagGroups: tags.length > 0 ? [{ name, tags: tags.map((tag) => asText(asObject(tag).name) ?? '') }] : [],
    };
  }
}

function onlyNewKeys(): (map: Json | undefined) => JsonObject {
  const seen = new Set<string>();
  return (map) => objectOf(entriesOf(map).filter(([key]) => !seen.has(key) && seen.add(key)));
}

/** Viewers hide what no tag group lists, so untagged operations get a tag named after their service. */
function tagEveryOperation(document: JsonObject, claimName: () => string): Json[] {
  const untagged = rawOperations(document).filter(({ operation }) => !operation.tags);
  if (untagged.length === 0) return asArray(document.tags);
  const name = claimName();
  for (const { operation } of untagged) operation.tags = [name];
  return [...asArray(document.tags), { name }];
}

/** Where an operation goes in the merged `paths`. */
interface Slot {
  id: string;
  method: string;
  pathKey: string;
  isUnreachable: boolean;
}

function slotsOf(id: string, document: JsonObject): Slot[] {
  return rawOperations(document).map(({ pathKey, method, operation }) => {
    const { basePath } = listedServer(operation) ?? serverOf(document);
    const isUnreachable = asObject(operation['x-gatefold']).unreachable !== undefined;
    return { id, method, pathKey: basePath + pathKey, isUnreachable };
  });
}

/** A path and method that is taken gets the service's id as a fragment, which is no part of a request. */
function settlePathKeys(slots: Slot[]): void {
  const keys = new UniqueNames();
  for (const slot of slots.toSorted((a, b) => Number(a.isUnreachable) - Number(b.isUnreachable))) {
    const { id, method, pathKey } = slot;
    if (!keys.has(`${method} ${pathKey}`)) keys.claim(`${method} ${pathKey}`);
    else {
      const fragment = `${pathKey.includes('#') ? '-' : '#'}${componentName(id)}`;
      slot.pathKey = keys.claim(`${method} ${pathKey}${fragment}`).slice(method.length + 1);
    }
  }
}
