import { asArray, asObject, asText, entriesOf, keysOf, stringifyJson, type JsonObject } from '../json.js';
import { rawOperations } from '../raw-operations.js';
import { componentName, UniqueNames } from '../unique-names.js';
import type { NameKind, Renaming } from './renaming.js';
import { SCHEMA_FOLDER } from './schema-components.js';

interface Service {
  id: string;
  name: string;
  upgraded: JsonObject;
}

/** The names that a document uses, each with a text that is the same in two documents only if they can share it. */
type Uses = [name: string, meaning: string][];

const USES: Record<NameKind, (service: Service) => Uses> = {
  schema: ({ upgraded }) => componentUses(upgraded, 'schemas'),
  securityScheme: ({ upgraded }) => componentUses(upgraded, 'securitySchemes'),
  operationId: ({ id, upgraded }) => operationIds(upgraded).map((name) => [name, id]),
  tag: ({ id, upgraded }) => asArray(upgraded.tags).map((tag) => [asText(asObject(tag).name) ?? '', id]),
  webhook: ({ id, upgraded }) => keysOf(asObject(upgraded.webhooks)).map((name) => [name, id]),
};

/**
 * A renaming for each service. A name that means different things in two services is prefixed in all of them,
 * so that the result does not depend on which came first.
 */
export function settleClashes(services: Service[]): Renaming[] {
  const renamed = services.map(() => new Map<string, string>());
  for (const kind of Object.keys(USES) as NameKind[]) {
    const uses = services.map(USES[kind]);
    const clashing = clashingNames(uses.flat(), kind);
    const unique = new UniqueNames(uses.flat().map(([name]) => name));
    for (const [index, service] of services.entries()) {
      for (const [name] of uses[index] ?? []) {
        if (clashing.has(name))
          renamed[index]?.set(`${kind} ${name}`, unique.claim(prefixed(kind, service, name)));
      }
    }
  }
  return renamed.map((names) => (kind, name) => names.get(`${kind} ${name}`) ?? name);
}

function prefixed(kind: NameKind, service: Service, name: string): string {
  return kind === 'tag' ? `${service.name} / ${name}` : `${componentName(service.id)}_${name}`;
}

const REFERENCE = new RegExp(`"${SCHEMA_FOLDER}([\\w.-]+)"`, 'g');

function clashingNames(uses: Uses, kind: NameKind): Set<string> {
  const meanings = new Map<string, string>();
  const clashing = new Set<string>();
  const sharedReferrers = new Map<string, Set<string>>();
  for (const [name, meaning] of uses) {
    const known = meanings.get(name);
    meanings.set(name, meaning);
    if (known === undefined) continue;
    if (known !== meaning) clashing.add(name);
    for (const [, target = ''] of kind === 'schema' ? meaning.matchAll(REFERENCE) : []) {
      sharedReferrers.set(target, (sharedReferrers.get(target) ?? new Set<string>()).add(name));
    }
  }
  // Schemas that read the same still differ if what they refer to does. The loop also visits what it adds.
  for (const name of clashing) for (const referrer of sharedReferrers.get(name) ?? []) clashing.add(referrer);
  return clashing;
}

function componentUses(document: JsonObject, folder: string): Uses {
  return entriesOf(asObject(document.components)[folder]).map(([name, node]) => [name, stringifyJson(node)]);
}

function operationIds(document: JsonObject): string[] {
  const listed = [...rawOperations(document), ...rawOperations(document, document.webhooks ?? null)];
  const callbacks = listed.flatMap(({ operation }) => entriesOf(operation.callbacks));
  const all = [...listed, ...callbacks.flatMap(([, pathItems]) => rawOperations(document, pathItems))];
  return all.flatMap(({ operation }) => asText(operation.operationId) ?? []);
}
