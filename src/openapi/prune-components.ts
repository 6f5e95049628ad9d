import { asArray, asObject, isObject, keysOf, type Json, type JsonObject } from './json.js';
import { typeBelow, type NodeType } from './node-types.js';
import { findTarget, referenceOf } from './reference.js';
import { walk } from './walk.js';

interface Component {
  folder: JsonObject;
  name: string;
  /** The components that it refers to, and for a discriminator, those that extend it. */
  uses: Set<Component>;
  /** The same, with what its examples refer to. That keeps nothing in the document, but may be a secret too. */
  mentions: Set<Component>;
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
  const needed = reachable(graph.usedBy(document, 'Document'), 'uses');
  const folders = scratchFolders.map((name) => document[name] ?? asObject(document.components)[name]);
  const scratch = graph.all.filter(({ folder }) => folders.includes(folder));
  const unneeded =
    removed === 'all' ? graph.all : reachable([...graph.usedBy(removed, 'Data'), ...scratch], 'mentions');
  const doomed = new Set([...unneeded].filter((component) => !needed.has(component)));

  const users = new Map<Component, Set<Component>>();
  for (const user of graph.all.filter((component) => !needed.has(component))) {
    for (const used of user.mentions) users.set(used, (users.get(used) ?? new Set<Component>()).add(user));
  }
  // The set grows while it is walked.
  for (const component of doomed) {
    for (const next of [...(users.get(component) ?? []), ...component.mentions]) {
      if (!needed.has(next)) doomed.add(next);
    }
    delete component.folder[component.name];
  }
}

function reachable(start: Iterable<Component>, through: 'uses' | 'mentions'): Set<Component> {
  const found = new Set(start);
  for (const component of found) for (const next of component[through]) found.add(next);
  return found;
}

class ComponentGraph {
  readonly all: Component[] = [];
  readonly #folders = new Map<Json | undefined, Map<string, Component>>();

  constructor(private readonly document: JsonObject) {
    const components = asObject(document.components);
    const folders = new Map<Json | undefined, NodeType>();
    for (const name in components) folders.set(components[name], typeBelow('Components', name));
    for (const name of [...swaggerFolders, ...scratchFolders])
      folders.set(document[name], typeBelow('Document', name));
    for (const folder of [...folders.keys()].filter(isObject)) {
      const members = keysOf(folder).map((name): Component => ({
        folder,
        name,
        uses: new Set(),
        mentions: new Set(),
      }));
      this.#folders.set(folder, new Map(members.map((member) => [member.name, member])));
      for (const member of members) this.all.push(member);
    }
    for (const { folder, name, uses, mentions } of this.all) {
      this.usedBy(folder[name], typeBelow(folders.get(folder)!, name), uses);
      this.usedBy(folder[name], 'Data', mentions);
    }
    for (const component of this.all) this.#addSubtype(component);
  }

  /** The components that a node names directly. The folders of components within it do not count. */
  usedBy(start: Json | undefined, type: NodeType, found = new Set<Component>()): Set<Component> {
    const { securityDefinitions, components } = this.document;
    const schemes = this.#folders.get(securityDefinitions ?? asObject(components).securitySchemes);
    walk(start, type, (node) => {
      if (this.#folders.has(node)) return false;
      const { mapping, defaultMapping } = asObject(node.discriminator);
      const named = [node.$ref, node.$dynamicRef, defaultMapping, ...Object.values(asObject(mapping))];
      const used = [
        ...named.map((reference) => typeof reference === 'string' && this.#componentAt(reference)),
        ...asArray(node.security).flatMap((each) => keysOf(asObject(each)).map((name) => schemes?.get(name))),
      ];
      for (const component of used) if (component) found.add(component);
    });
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
      if (!parent || !asObject(parent.folder[parent.name]).discriminator) continue;
      parent.uses.add(subtype);
      parent.mentions.add(subtype);
    }
  }
}
