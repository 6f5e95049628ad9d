import { asArray, asObject, asText, entriesOf, type Json, type JsonObject } from '../json.js';
import type { Link, PageGroup } from './model-types.js';

/** The `x-` members of a node. Springfox's OpenAPI 3 writer puts them in a literal `extensions` object. */
export function extensionsOf(node: JsonObject): JsonObject {
  if (!Object.keys(node).some((key) => key.startsWith('x-') || key === 'extensions')) return {};
  const entries = [...entriesOf(node.extensions), ...entriesOf(node)];
  return Object.fromEntries(entries.filter(([key]) => key.startsWith('x-')));
}

export function extension(node: JsonObject, key: `x-${string}`): Json | undefined {
  return node[key] ?? asObject(node.extensions)[key];
}

/** Knife4j writes Java's largest int where no order was set. */
const UNSET_ORDER = 2 ** 31 - 1;

export function orderOf(node: JsonObject): number | undefined {
  const order = Number(asText(extension(node, 'x-order')));
  return order < UNSET_ORDER ? order : undefined;
}

export function byOrder(first: { order?: number }, second: { order?: number }): number {
  return (first.order ?? UNSET_ORDER) - (second.order ?? UNSET_ORDER);
}

export function externalDocsOf(node: JsonObject): Link | undefined {
  const docs = asObject(node.externalDocs);
  const url = asText(docs.url);
  return url === undefined ? undefined : { url, description: asText(docs.description) };
}

function knife4jMember(document: JsonObject, key: `x-${string}`): Json | undefined {
  return asObject(extension(document, 'x-openapi'))[key] ?? extension(document, key);
}

export function markdownPages(document: JsonObject): PageGroup[] {
  const groups = asArray(knife4jMember(document, 'x-markdownFiles')).map(asObject);
  return groups.map((group) => ({
    name: asText(group.name) ?? '',
    group: asText(group.group),
    pages: asArray(group.children)
      .map(asObject)
      .map((page) => ({ title: asText(page.title) ?? '', content: asText(page.content) ?? '' })),
  }));
}

export function customHomePage(document: JsonObject): string | undefined {
  const written = knife4jMember(document, 'x-setting');
  const setting = asObject(Array.isArray(written) ? written[0] : written);
  return setting.enableHomeCustom === true ? asText(setting.homeCustomLocation) : undefined;
}

/** Knife4j's `x-ignoreParameters` and `x-includeParameters`, which list dotted paths such as `user.items[0].id`. */
export class HiddenFields {
  private readonly ignored: string[];
  private readonly included: string[];

  constructor(operation: JsonObject) {
    this.ignored = listedPaths(extension(operation, 'x-ignoreParameters'));
    this.included = listedPaths(extension(operation, 'x-includeParameters'));
  }

  /** How many names the longest listed path has. */
  get depth(): number {
    return [...this.ignored, ...this.included].reduce(
      (most, path) => Math.max(most, path.split('.').length),
      0,
    );
  }

  /** A listed path may start with the name of the body parameter, given here as `owner`. */
  hides(path: string, owner?: string): boolean {
    if (this.ignores(path, owner)) return true;
    const isIncluded = spellings(path, owner).some((spelling) =>
      this.included.some((listed) => isWithin(spelling, listed) || isWithin(listed, spelling)),
    );
    return this.included.length > 0 && !isIncluded;
  }

  ignores(path: string, owner?: string): boolean {
    return spellings(path, owner).some((spelling) =>
      this.ignored.some((listed) => isWithin(spelling, listed)),
    );
  }
}

function listedPaths(value: Json | undefined): string[] {
  const entries = [value].flat().flatMap(entriesOf);
  return entries.filter(([, isListed]) => isListed !== false).map(([path]) => withoutIndexes(path));
}

function spellings(path: string, owner: string | undefined): string[] {
  const plain = withoutIndexes(path);
  return owner === undefined ? [plain] : [plain, `${owner}.${plain}`];
}

function withoutIndexes(path: string): string {
  return path.replace(/\[\d*\]/g, '');
}

function isWithin(path: string, ancestor: string): boolean {
  return path === ancestor || path.startsWith(`${ancestor}.`);
}
