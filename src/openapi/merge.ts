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
import { rawOperations } from './raw-operations.js';
import { listedServer, serverOf } from './model/server.js';
import { componentName, UniqueNames } from './unique-names.js';
import { OPENAPI_VERSION, unlessEmpty, upgradeDocument } from './upgrade/upgrade.js';
import { settleClashes } from './upgrade/clashes.js';
import { pathItemsOf, type PlacedOperation } from './upgrade/write-paths.js';

export interface ServiceDocument {
  id: string;
  name: string;
  /** As the hub serves it: its base path and path keys add up to public paths. */
  document: JsonObject;
}

/** One valid OpenAPI 3.1 document for several services. The order in which they are given makes no difference. */
export function mergeDocuments(
  given: ServiceDocument[],
  { title, serverUrl }: { title: string; serverUrl: string },
): JsonObject {
  const sorted = given.toSorted((first, second) => (first.id < second.id ? -1 : 1));
  const renamings = settleClashes(
    sorted.map((each) => ({ ...each, upgraded: upgradeDocument(each.document) })),
  );
  const upgraded = sorted.map((each, index) => ({
    ...each,
    document: upgradeDocument(each.document, renamings[index]),
  }));
  const tagNames = new UniqueNames(upgraded.flatMap(({ document }) => tagsOf(document).map(nameOf)));
  const services = upgraded.map((service) => withEveryOperationTagged(service, tagNames));

  const union = (select: (document: JsonObject) => Json | undefined): JsonObject | undefined =>
    unlessEmpty(objectOf(new Map(services.flatMap(({ document }) => entriesOf(select(document))))));
  const groups = services.map(({ name, document }) => ({ name, tags: tagsOf(document).map(nameOf) }));
  return compact({
    openapi: OPENAPI_VERSION,
    info: { title, version: 'merged' },
    servers: [{ url: serverUrl || '/' }],
    tags: services.flatMap(({ document }) => tagsOf(document)),
    paths: pathItemsOf(placeOperations(services)),
    webhooks: union((document) => document.webhooks),
    components: compact({
      schemas: union((document) => asObject(document.components).schemas),
      securitySchemes: union((document) => asObject(document.components).securitySchemes),
    }),
    'x-tagGroups': groups.filter(({ tags }) => tags.length > 0),
  });
}

function tagsOf(document: JsonObject): JsonObject[] {
  return asArray(document.tags).map(asObject);
}

function nameOf(tag: JsonObject): string {
  return asText(tag.name) ?? '';
}

/** Viewers hide what no tag group lists, so untagged operations get a tag named after their service. */
function withEveryOperationTagged(service: ServiceDocument, tagNames: UniqueNames): ServiceDocument {
  const { document } = service;
  const untagged = rawOperations(document).filter(({ operation }) => !operation.tags);
  if (untagged.length === 0) return service;
  const name = tagNames.claim(service.name);
  for (const { operation } of untagged) operation.tags = [name];
  return { ...service, document: { ...document, tags: [...tagsOf(document), { name }] } };
}

/** A path and method that is taken gets the service's id as a fragment, which is no part of a request. */
function placeOperations(services: ServiceDocument[]): PlacedOperation[] {
  const candidates = services.flatMap(({ id, document }) =>
    rawOperations(document).map(({ pathKey, method, operation }) => {
      const { basePath } = listedServer(operation) ?? serverOf(document);
      const placed = compact({ ...operation, servers: undefined, 'x-service': id });
      return { id, method, pathKey: basePath + pathKey, operation: placed };
    }),
  );
  const isUnreachable = ({ operation }: PlacedOperation): boolean =>
    asObject(operation['x-gatefold']).unreachable !== undefined;
  const keys = new UniqueNames();
  for (const candidate of candidates.toSorted(
    (a, b) => Number(isUnreachable(a)) - Number(isUnreachable(b)),
  )) {
    const { id, method, pathKey } = candidate;
    const fragment = `${pathKey.includes('#') ? '-' : '#'}${componentName(id)}`;
    const wanted = keys.has(`${method} ${pathKey}`) ? pathKey + fragment : pathKey;
    candidate.pathKey = keys.claim(`${method} ${wanted}`).slice(method.length + 1);
  }
  return candidates;
}
