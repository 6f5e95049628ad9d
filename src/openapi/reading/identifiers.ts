import {
  asObject,
  asText,
  copyJson,
  entriesOf,
  isObject,
  keysOf,
  type Json,
  type JsonObject,
} from '../json.js';
import { findTarget, lastKeyOf, percentDecoded, referenceOf } from '../reference.js';
import { componentName, UniqueNames } from '../unique-names.js';

const KEYWORDS = ['$id', '$anchor', '$dynamicAnchor', '$dynamicRef'];
/** Stands for the document's own address, against which a relative `$id` is resolved. */
const ROOT = 'https://document.invalid/openapi';
const MAX_COPIES = 2000;

/**
 * Rewrites, in place, the references that JSON Schema 2020-12 allows (`$id`, `$anchor`, `$dynamicRef`) as
 * plain pointers from the document's root, which is all that later steps follow. Gives warnings.
 */
export function resolveIdentifiers(document: JsonObject): string[] {
  const mayHaveThem = /^3\.[1-9]/.test(asText(document.openapi) ?? '');
  return mayHaveThem && hasIdentifiers(document) ? new Resolver(document).run() : [];
}

function hasIdentifiers(node: Json | undefined): boolean {
  if (Array.isArray(node)) return node.some(hasIdentifiers);
  if (!isObject(node)) return false;
  for (const key in node) {
    const child = node[key];
    if (typeof child === 'string' ? KEYWORDS.includes(key) : hasIdentifiers(child)) return true;
  }
  return false;
}

interface Site {
  pointer: string;
  /** The URL of the nearest `$id` above. */
  base: string;
}

/** The schema that each dynamic anchor stands for, given the references that were followed to get here. */
type Scope = ReadonlyMap<string, JsonObject>;

class Resolver {
  private readonly sites = new Map<JsonObject, Site>();
  private readonly byUrl = new Map<string, JsonObject>();
  private readonly copies = new Map<string, string>();
  private readonly pending: { copy: JsonObject; original: JsonObject; scope: Scope }[] = [];
  private readonly added: [string, Json][] = [];
  private readonly warnings = new Set<string>();
  private readonly names: UniqueNames;
  private readonly original: JsonObject;

  constructor(private readonly document: JsonObject) {
    // References are looked up in a copy that stays as written.
    this.original = asObject(copyJson(document));
    this.names = new UniqueNames(keysOf(asObject(asObject(document.components).schemas)));
    this.byUrl.set(ROOT, this.original);
    this.index(this.original, { pointer: '#', base: ROOT });
  }

  run(): string[] {
    this.rewrite(this.document, this.original, new Map());
    for (const { copy, original, scope } of this.pending) this.rewrite(copy, original, scope);
    if (this.added.length > 0) {
      const components = asObject((this.document.components ??= {}));
      Object.assign(asObject((components.schemas ??= {})), Object.fromEntries(this.added));
    }
    return [...this.warnings];
  }

  private index(node: Json, { pointer, base }: Site, key = ''): void {
    if (isObject(node)) {
      const id = typeof node.$id === 'string' ? URL.parse(node.$id, base) : null;
      if (id && !id.hash) base = id.href.replace(/#$/, '');
      if (id) this.byUrl.set(id.hash ? id.href : base, node);
      for (const anchor of [node.$anchor, node.$dynamicAnchor]) {
        if (typeof anchor === 'string' && !this.byUrl.has(`${base}#${anchor}`))
          this.byUrl.set(`${base}#${anchor}`, node);
      }
      this.sites.set(node, { pointer, base });
    }
    for (const [name, child] of childrenOf(node, key)) {
      const escaped = name.replaceAll('~', '~0').replaceAll('/', '~1');
      this.index(child, { pointer: `${pointer}/${escaped}`, base }, name);
    }
  }

  /** `node` is `original` or a copy of it. */
  private rewrite(node: Json, original: Json, outer: Scope, key = ''): void {
    const scope = isObject(original) ? withAnchorsOf(original, outer) : outer;
    for (const [name, child] of childrenOf(original, key)) {
      this.rewrite((Array.isArray(node) ? node[Number(name)] : asObject(node)[name])!, child, scope, name);
    }
    if (!isObject(node) || !isObject(original)) return;
    const dynamic = typeof original.$dynamicRef === 'string' ? original.$dynamicRef : undefined;
    const written = referenceOf(original) ?? dynamic;
    for (const keyword of KEYWORDS) if (typeof node[keyword] === 'string') delete node[keyword];
    if (written === undefined) return;
    const target =
      (written === dynamic && scope.get(written.replace(/^.*#/, ''))) || this.find(written, original);
    node.$ref = target ? this.pointerTo(target, scope) : written;
  }

  private find(reference: string, from: JsonObject): JsonObject | undefined {
    const url = URL.parse(reference, this.sites.get(from)!.base);
    if (!url) return undefined;
    const resource = this.byUrl.get(url.href.replace(/#.*/, ''));
    const isPointer = url.hash === '' || url.hash.startsWith('#/');
    const own = isPointer
      ? resource && findTarget(resource, url.hash || '#')?.value
      : this.byUrl.get(url.href.replace(/#.*/, percentDecoded(url.hash)));
    // Generators write pointers from the document's root even below an `$id`.
    const found =
      own ?? (reference.startsWith('#/') ? findTarget(this.original, reference)?.value : undefined);
    return isObject(found) && this.sites.has(found) ? found : undefined;
  }

  /** A generic schema, whose `$dynamicRef` means something else here, is copied with that meaning. */
  private pointerTo(target: JsonObject, scope: Scope): string {
    const { pointer } = this.sites.get(target)!;
    if (scope.size === 0) return pointer;
    const own = withAnchorsOf(target, new Map());
    const used = this.dynamicNamesIn(target);
    const bindings = [...scope].filter(([name, anchor]) => used.has(name) && own.get(name) !== anchor);
    if (bindings.length === 0) return pointer;

    const anchors = bindings.map(([, anchor]) => referenceOf(anchor) ?? this.sites.get(anchor)!.pointer);
    const key = JSON.stringify([pointer, bindings.map(([, anchor]) => this.sites.get(anchor)!.pointer)]);
    if (!this.copies.has(key)) {
      if (this.copies.size === MAX_COPIES) {
        this.warnings.add(
          `Only ${MAX_COPIES} uses of $dynamicRef were resolved; the others show their defaults.`,
        );
        return pointer;
      }
      const name = this.names.claim(componentName([pointer, ...anchors].map(lastKeyOf).join('_')));
      const copy = asObject(copyJson(target));
      this.copies.set(key, `#/components/schemas/${name}`);
      this.added.push([name, copy]);
      this.pending.push({ copy, original: target, scope: new Map(bindings) });
    }
    return this.copies.get(key)!;
  }

  private dynamicNamesIn(start: JsonObject): Set<string> {
    const names = new Set<string>();
    const reached = new Set<Json>([start]);
    for (const node of reached) {
      for (const [, child] of childrenOf(node, '')) reached.add(child);
      if (!isObject(node) || !this.sites.has(node)) continue;
      if (typeof node.$dynamicRef === 'string') names.add(node.$dynamicRef.replace(/^.*#/, ''));
      const reference = referenceOf(node);
      const target = reference === undefined ? undefined : this.find(reference, node);
      if (target) reached.add(target);
    }
    return names;
  }
}

/** The outermost schema that declares a dynamic anchor, on itself or in its `$defs`, decides it. */
function withAnchorsOf(node: JsonObject, outer: Scope): Scope {
  const declared = [node, ...Object.values(asObject(node.$defs))].flatMap((each) =>
    isObject(each) && typeof each.$dynamicAnchor === 'string' ? [[each.$dynamicAnchor, each] as const] : [],
  );
  return declared.length === 0 ? outer : new Map([...declared, ...outer]);
}

/** Examples and constants are data, in which an `$id` means nothing. `key` is the node's own. */
function childrenOf(node: Json, key: string): [string, Json][] {
  const children = Array.isArray(node)
    ? node.map((item, index): [string, Json] => [`${index}`, item])
    : entriesOf(node);
  const holdsNames = /^(properties|schemas|\$defs|responses)$/.test(key);
  return children.filter(
    ([name, child]) =>
      (isObject(child) || Array.isArray(child)) &&
      (holdsNames || !/^(examples?|default|const|enum)$/.test(name)),
  );
}
