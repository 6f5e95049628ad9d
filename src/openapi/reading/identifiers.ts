import { asObject, asText, copyJson, isObject, keysOf, type JsonObject } from '../json.js';
import type { NodeType } from '../node-types.js';
import {
  escapeKey,
  findTarget,
  folderAt,
  lastKeyOf,
  percentDecoded,
  referenceOf,
  valueAt,
} from '../reference.js';
import { componentName, UniqueNames } from '../unique-names.js';
import { walk } from '../walk.js';

const KEYWORDS = ['$id', '$anchor', '$dynamicAnchor', '$dynamicRef'];
/** Stands for the document's own address, against which a relative `$id` is resolved. */
const ROOT = 'https://document.invalid/openapi';
const MAX_COPIES = 2000;

/**
 * Rewrites, in place, the references that JSON Schema 2020-12 allows (`$id`, `$anchor`, `$dynamicRef`) as
 * plain pointers from the document's root, which is all that later steps follow. Gives warnings.
 */
export function resolveIdentifiers(document: JsonObject): string[] {
  if (!/^3\.[1-9]/.test(asText(document.openapi) ?? '')) return [];
  let hasThem = false;
  walk(document, 'Document', (node) => {
    for (const keyword of KEYWORDS) hasThem ||= typeof node[keyword] === 'string';
  });
  return hasThem ? new Resolver(document).run() : [];
}

interface Site {
  type: NodeType;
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
  private readonly warnings = new Set<string>();
  private readonly names: UniqueNames;
  private readonly original: JsonObject;

  constructor(private readonly document: JsonObject) {
    // References are looked up in a copy that stays as written.
    this.original = asObject(copyJson(document));
    this.names = new UniqueNames(['__proto__', ...keysOf(asObject(asObject(document.components).schemas))]);
    this.byUrl.set(ROOT, this.original);
    this.index();
  }

  run(): string[] {
    this.rewrite(this.document, this.original, new Map());
    for (const { copy, original, scope } of this.pending) this.rewrite(copy, original, scope);
    return [...this.warnings];
  }

  private index(): void {
    walk<string>(this.original, 'Document', (node, type, keys, base = ROOT) => {
      const id = typeof node.$id === 'string' ? URL.parse(node.$id, base) : null;
      if (id && !id.hash) base = id.href.replace(/#$/, '');
      if (id) this.byUrl.set(id.hash ? id.href : base, node);
      for (const anchor of [node.$anchor, node.$dynamicAnchor]) {
        if (typeof anchor === 'string' && !this.byUrl.has(`${base}#${anchor}`))
          this.byUrl.set(`${base}#${anchor}`, node);
      }
      this.sites.set(node, { type, pointer: ['#', ...keys].map(String).map(escapeKey).join('/'), base });
      return base;
    });
  }

  /** `copy` is changed, and has the same shape as `start`. */
  private rewrite(copy: JsonObject, start: JsonObject, startScope: Scope): void {
    walk<Scope>(start, this.sites.get(start)!.type, (original, type, keys, outer = startScope) => {
      const scope = type.endsWith('map') ? outer : withAnchorsOf(original, outer);
      const node = asObject(valueAt(copy, keys));
      const dynamic = typeof original.$dynamicRef === 'string' ? original.$dynamicRef : undefined;
      const written = referenceOf(original) ?? dynamic;
      for (const keyword of KEYWORDS) if (typeof node[keyword] === 'string') delete node[keyword];
      if (written === undefined) return scope;
      const target =
        (written === dynamic && scope.get(written.replace(/^.*#/, ''))) || this.find(written, original);
      node.$ref = target ? this.pointerTo(target, scope) : written;
      return scope;
    });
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
      folderAt(this.document, ['components', 'schemas'])[name] = copy;
      this.pending.push({ copy, original: target, scope: new Map(bindings) });
    }
    return this.copies.get(key)!;
  }

  private dynamicNamesIn(start: JsonObject): Set<string> {
    const names = new Set<string>();
    const reached = new Set([start]);
    for (const schema of reached) {
      walk(schema, this.sites.get(schema)!.type, (node) => {
        if (typeof node.$dynamicRef === 'string') names.add(node.$dynamicRef.replace(/^.*#/, ''));
        const target = typeof node.$ref === 'string' && this.find(node.$ref, node);
        if (target) reached.add(target);
      });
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
