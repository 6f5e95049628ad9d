import { asArray, asObject, entriesOf, isObject, keysOf, type Json, type JsonObject } from './json.js';
import { findTarget, referenceOf } from './reference.js';

interface Component {
  folder: JsonObject;
  name: string;
  /** The components that it refers to, and for a discriminator, those that extend it. */
  uses: Set<Component>;
}

const swaggerFolders = ['definitions', 'parameters', 'responses', 'securityDefinitions'];
/** What these hold may have been copied into `paths`, and is of no use unless something refers to it. */
const scratchFolders = ['x-bundled', 'pathItems'];

/**
 * Deletes the components that only `removed`, parts which are no longer in the document, make use of. One
 * that nothing uses stays, unless it refers to one that goes, or `removed` is `all`.
 */
export function pruneComponents(document: JsonObject, removed: Json[] | 'all'): void {
  const graph = new ComponentGraph(document);
  const needed = reachable(graph.usedBy(document));
  const scratch = graph.all.filter(({ folder }) => graph.scratch.includes(folder));
  const unneeded =
    removed === 'all'
      ? graph.all
      : reachable([...removed.flatMap((part) => [...graph.usedBy(part)]), ...scratch]);
  const doomed = new Set([...unneeded].filter((component) => !needed.has(component)));

  const users = new Map<Component, Set<Component>>();
  for (const user of graph.all.filter((component) => !needed.has(component))) {
    for (const used of user.uses) users.set(used, (users.get(used) ?? new Set<Component>()).add(user));
  }
  // The set grows while it is walked.
  for (const component of doomed) {
    for (const next of [...(users.get(component) ?? []), ...component.uses]) {
      if (!needed.has(next)) doomed.add(next);
    }
    delete component.folder[component.name];
  }
}

function reachable(start: Iterable<Component>): Set<Component> {
  const found = new Set(start);
  for (const { uses } of found) for (const used of uses) found.add(used);
  return found;
}

class ComponentGraph {
  readonly all: Component[] = [];
  readonly scratch: Json[];
  readonly #folders = new Map<Json | undefined, Map<string, Component>>();

  constructor(private readonly document: JsonObject) {
    const components = asObject(document.components);
    this.scratch = scratchFolders.flatMap((name) => [document[name] ?? components[name] ?? null]);
    const folders = [
      ...Object.values(components),
      ...swaggerFolders.map((name) => document[name]),
      ...this.scratch,
    ];
    for (const folder of new Set(folders.filter(isObject))) {
      const members = keysOf(folder).map((name): Component => ({ folder, name, uses: new Set() }));
      this.#folders.set(folder, new Map(members.map((member) => [member.name, member])));
      for (const member of members) this.all.push(member);
    }
    for (const component of this.all) this.usedBy(component.folder[component.name]!, component.uses);
    for (const component of this.all) this.#addSubtype(component);
  }

  /** The components that a node names directly. The folders of components within it do not count. */
  usedBy(node: Json, found = new Set<Component>()): Set<Component> {
    if (Array.isArray(node)) for (const item of node) this.usedBy(item, found);
    if (!isObject(node) || this.#folders.has(node)) return found;
    const mapped = Object.values(asObject(asObject(node.discriminator).mapping));
    const named = [node.$ref, node.$dynamicRef, asObject(node.discriminator).defaultMapping, ...mapped];
    const schemes = this.#folders.get(
      this.document.securityDefinitions ?? asObject(this.document.components).securitySchemes,
    );
    const used = [
      ...named.map((reference) => (typeof reference === 'string' ? this.#componentAt(reference) : undefined)),
      ...asArray(node.security).flatMap((each) => keysOf(asObject(each)).map((name) => schemes?.get(name))),
    ];
    for (const component of used) if (component) found.add(component);
    for (const [, child] of entriesOf(node)) this.usedBy(child, found);
    return found;
  }

  #componentAt(reference: string): Component | undefined {
    let node: Json | undefined = this.document;
    for (const key of findTarget(this.document, reference)?.keys ?? []) {
      const component = this.#folders.get(node)?.get(key);
      if (component) return component;
      node = asObject(node)[key];
    }
    return undefined;
  }

  /** Wherever a schema with a discriminator is allowed, so are those that extend it. */
  #addSubtype(subtype: Component): void {
    for (const part of asArray(asObject(subtype.folder[subtype.name]).allOf)) {
      const parent = this.#componentAt(referenceOf(part) ?? '#');
      if (parent && asObject(parent.folder[parent.name]).discriminator) parent.uses.add(subtype);
    }
  }
}
