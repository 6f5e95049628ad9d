import { asArray, asObject, asText, entriesOf, type Json, type JsonObject } from './json.js';
import { pruneComponents } from './prune-components.js';
import { rawOperations, type RawOperation } from './raw-operations.js';
import { dereference, findTarget, referenceOf, valueAt } from './reference.js';
import { walk } from './walk.js';

interface Removal {
  isRemoved(this: void, operation: RawOperation, isWebhook: boolean): boolean;
  /** Whether tags and components that no operation uses may stay. */
  keepsUnused: boolean;
}

/**
 * Takes operations out of a document, in place, with every trace of them: links to them, and the tags,
 * schemas and other components that only they use.
 */
export function removeOperations(document: JsonObject, { isRemoved, keepsUnused }: Removal): void {
  const all = ['paths', 'webhooks', 'x-webhooks'].flatMap((field) => {
    const owner = asObject(document[field]);
    return rawOperations(document, owner).map((raw) => ({
      ...raw,
      owner,
      goes: isRemoved(raw, field !== 'paths'),
    }));
  });
  const [removed, kept] = [all.filter(({ goes }) => goes), all.filter(({ goes }) => !goes)];
  if (removed.length === 0 && keepsUnused) return;
  const objects = new Set<Json>(removed.map(({ operation }) => operation));
  const keptItems = new Set(kept.map(({ owner, pathKey }) => owner[pathKey]));
  const emptied = removed.filter(({ owner, pathKey }) => !keptItems.has(owner[pathKey]));
  const parts: Json[] = [...objects, ...emptied.map(({ pathItem }) => pathItem)];

  removeLinks(document, removed);
  moveSharedParts(document, new Set(parts));
  for (const { owner, pathKey } of emptied) delete owner[pathKey];
  for (const { owner, pathKey, pathItem } of removed) if (pathKey in owner) removeFrom(pathItem, objects);
  const declared = asArray(document.tags).map((tag) => asObject(tag).name ?? null);
  removeTags(document, [...tagsOf(removed), ...(keepsUnused ? [] : declared)], tagsOf(kept));
  removeScopes(document, keepsUnused ? parts : 'all');
  pruneComponents(document, keepsUnused ? parts : 'all');
}

const tagsOf = (operations: RawOperation[]): Json[] =>
  operations.flatMap(({ operation }) => asArray(operation.tags));

function removeFrom(owner: JsonObject, operations: Set<Json>): void {
  for (const [field, value] of entriesOf(owner)) {
    if (operations.has(value)) delete owner[field];
    else if (field.endsWith('additionalOperations')) removeFrom(asObject(value), operations);
  }
}

function removeLinks(document: JsonObject, removed: RawOperation[]): void {
  const ids = new Set(removed.map(({ operation }) => asText(operation.operationId)));
  const objects = new Set<Json | undefined>(removed.map(({ operation }) => operation));
  const doomed: [links: JsonObject, name: string][] = [];
  walk(document, 'Document', ({ links }) => {
    for (const [name, node] of entriesOf(links)) {
      const { operationId, operationRef } = dereference(document, node) ?? {};
      // An addressed document has new keys, so a reference that leads nowhere may name a removed operation.
      const target = typeof operationRef === 'string' && findTarget(document, operationRef);
      const isDoomed =
        (typeof operationId === 'string' && ids.has(operationId)) ||
        (target !== false && (target === undefined || objects.has(target.value)));
      if (isDoomed) doomed.push([asObject(links), name]);
    }
  });
  for (const [links, name] of doomed) delete links[name];
}

/** A reference into a removed part would name it, and lead nowhere, so its target gets a place of its own. */
function moveSharedParts(document: JsonObject, parts: Set<Json>): void {
  const moved = new Map<Json, string>();
  const visit = (node: JsonObject): false | void => {
    if (parts.has(node)) return false;
    const reference = referenceOf(node);
    const target = reference?.startsWith('#/paths/') ? findTarget(document, reference) : undefined;
    if (!target?.keys.some((_, at) => parts.has(valueAt(document, target.keys.slice(0, at + 1))!))) return;
    if (!moved.has(target.value)) moved.set(target.value, `part-${moved.size + 1}`);
    node.$ref = `#/x-gatefold-shared/${moved.get(target.value)}`;
  };
  // Examples count too, since a reference in one would name the removed path as well.
  walk(document, 'Data', visit);
  // The map grows while it is walked, as moved parts refer to others.
  for (const part of moved.keys()) walk(part, 'Data', visit);
  if (moved.size === 0) return;
  document['x-gatefold-shared'] = Object.fromEntries(Array.from(moved, ([part, name]) => [name, part]));
}

/** An OAuth2 scheme that stays lists, and describes, the scopes of every operation. */
function removeScopes(document: JsonObject, removed: Json[] | 'all'): void {
  const scopesIn = (node: Json, type: 'Document' | 'Part'): Set<Json> => {
    const scopes = new Set<Json>();
    walk(node, type, ({ security }) => {
      for (const scope of asArray(security).flatMap((each) => Object.values(asObject(each)).flat()))
        scopes.add(scope);
    });
    return scopes;
  };
  const used = scopesIn(document, 'Document');
  const candidates = removed === 'all' ? undefined : scopesIn(removed, 'Part');
  const schemes = document.securityDefinitions ?? asObject(document.components).securitySchemes;
  walk(schemes, 'Other map', ({ scopes }) => {
    for (const [scope] of entriesOf(scopes)) {
      if (!used.has(scope) && (candidates?.has(scope) ?? true)) delete asObject(scopes)[scope];
    }
  });
}

function removeTags(document: JsonObject, candidates: Json[], used: Json[]): void {
  const unused = new Set<Json | undefined>(candidates);
  for (const tag of used) unused.delete(tag);
  if (Array.isArray(document.tags)) {
    const tags = document.tags.map(asObject);
    for (const { name, parent } of tags) if (!unused.has(name)) unused.delete(parent);
    document.tags = tags.filter(({ name }) => !unused.has(name));
  }
  if (!Array.isArray(document['x-tagGroups'])) return;
  document['x-tagGroups'] = document['x-tagGroups'].map(asObject).flatMap((group) => {
    const tags = asArray(group.tags).filter((tag) => !unused.has(tag));
    return tags.length > 0 ? { ...group, tags } : [];
  });
}
