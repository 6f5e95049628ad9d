import { asArray, asObject, asText, entriesOf, keysOf, stringifyJson, type JsonObject } from '../json.js';
import { rawOperations } from '../raw-operations.js';
import { componentName, UniqueNames } from '../unique-names.js';
import { SCHEMA_FOLDER } from './schema-components.js';

/** `shortest` prefixes only names that clash. `stable` prefixes all, so none depends on the other services. */
export type Naming = 'shortest' | 'stable';

/** Gives the final name for one that is already valid and unique within its own document. */
export type Renaming = (kind: NameKind, name: string) => string;

type NameKind = (typeof KINDS)[number];

interface Use {
  name: string;
  /** The same in two documents only if they can share the name. */
  meaning: string;
  /** The schemas that it refers to. */
  targets?: string[];
}

/** The names that one service's document uses. It is far smaller than the document. */
export interface ServiceNames {
  id: string;
  name: string;
  uses: Record<NameKind, Use[]>;
}

const KINDS = ['schema', 'securityScheme', 'operationId', 'tag', 'webhook'] as const;
const REFERENCE = new RegExp(`"${SCHEMA_FOLDER}([\\w.-]+)"`, 'g');

export function namesIn(
  id: string,
  upgraded: JsonObject,
  digest: (text: string) => string,
): ServiceNames['uses'] {
  const own = (names: string[]): Use[] => names.map((name) => ({ name, meaning: id }));
  const components = (folder: string): Use[] =>
    entriesOf(asObject(upgraded.components)[folder]).map(([name, node]) => {
      const text = stringifyJson(node);
      // A slice would keep the whole text in memory.
      const targets = Array.from(text.matchAll(REFERENCE), ([, target = '']) => [...target].join(''));
      return { name, meaning: digest(text), targets };
    });
  return {
    schema: components('schemas'),
    securityScheme: components('securitySchemes'),
    operationId: own(operationIds(upgraded)),
    tag: own(asArray(upgraded.tags).map((tag) => asText(asObject(tag).name) ?? '')),
    webhook: own(keysOf(asObject(upgraded.webhooks))),
  };
}

/**
 * A renaming for each service. A name that means different things in two services is prefixed in all of them,
 * so that the result does not depend on which came first.
 */
export function settleClashes(services: ServiceNames[], naming: Naming): Renaming[] {
  if (naming === 'stable') return services.map(stableRenaming);
  const renamed = services.map(() => new Map<string, string>());
  for (const kind of KINDS) {
    const uses = services.flatMap((service) => service.uses[kind]);
    const clashing = clashingNames(uses);
    const unique = new UniqueNames(uses.map(({ name }) => name));
    for (const [index, service] of services.entries()) {
      for (const { name } of service.uses[kind].filter((use) => clashing.has(use.name))) {
        const prefix = kind === 'tag' ? `${service.name} / ` : `${componentName(service.id)}_`;
        renamed[index]?.set(`${kind} ${name}`, unique.claim(prefix + name));
      }
    }
  }
  return renamed.map((names) => (kind, name) => names.get(`${kind} ${name}`) ?? name);
}

/** The prefix has no `_`, and differs for every id, so no two services can arrive at one name. */
function stableRenaming({ id }: ServiceNames): Renaming {
  const prefix = id.replace(/[^A-Za-z0-9-]/gu, (letter) => `.${letter.codePointAt(0)?.toString(16)}.`);
  return (kind, name) => (kind === 'tag' ? `${id} / ${name}` : `${prefix}_${name}`);
}

function clashingNames(uses: Use[]): Set<string> {
  const meanings = new Map<string, string>();
  const clashing = new Set<string>();
  const sharedReferrers = new Map<string, Set<string>>();
  for (const { name, meaning, targets = [] } of uses) {
    const known = meanings.get(name);
    meanings.set(name, meaning);
    if (known === undefined) continue;
    if (known !== meaning) clashing.add(name);
    for (const target of targets) {
      sharedReferrers.set(target, (sharedReferrers.get(target) ?? new Set<string>()).add(name));
    }
  }
  // Schemas that read the same still differ if what they refer to does. The loop also visits what it adds.
  for (const name of clashing) for (const referrer of sharedReferrers.get(name) ?? []) clashing.add(referrer);
  return clashing;
}

function operationIds(document: JsonObject): string[] {
  const listed = [...rawOperations(document), ...rawOperations(document, document.webhooks ?? null)];
  const callbacks = listed.flatMap(({ operation }) => entriesOf(operation.callbacks));
  const all = [...listed, ...callbacks.flatMap(([, pathItems]) => rawOperations(document, pathItems))];
  return all.flatMap(({ operation }) => asText(operation.operationId) ?? []);
}
