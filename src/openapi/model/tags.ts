import { asArray, asObject, asText, type JsonObject } from '../json.js';
import { byOrder, extension, externalDocsOf, orderOf } from './extensions.js';
import type { Operation, Tag } from './model-types.js';

interface Entry {
  tag: Tag;
  order?: number;
  parent?: string;
}

export function readTags(document: JsonObject, operations: Operation[]): { tags: Tag[]; tagTree: Tag[] } {
  const entries = new Map<string, Entry>();
  const declare = (name: string, node: JsonObject = {}): Entry => {
    const entry = entries.get(name) ?? readEntry(name, node);
    entries.set(name, entry);
    return entry;
  };
  for (const node of asArray(document.tags).map(asObject)) {
    const name = asText(node.name);
    if (name !== undefined) declare(name, node);
  }
  for (const operation of operations.toSorted(byOrder)) {
    for (const name of operation.tags) declare(name).tag.operations.push(operation);
  }

  const sorted = [...entries.values()].sort(byOrder);
  const roots: Tag[] = [];
  for (const entry of sorted) (parentOf(entry, entries)?.tag.children ?? roots).push(entry.tag);
  const tags = sorted.map(({ tag }) => tag).filter(hasContent);
  return { tags, tagTree: group(document, prune(roots)) };
}

function readEntry(name: string, node: JsonObject): Entry {
  const tag: Tag = {
    name,
    title: asText(node.summary) ?? asText(extension(node, 'x-displayName')) ?? name,
    description: asText(node.description),
    author: asText(extension(node, 'x-author')),
    externalDocs: externalDocsOf(node),
    operations: [],
    children: [],
  };
  return { tag, order: orderOf(node), parent: asText(node.parent ?? node['x-parent']) };
}

/** Deeper than any menu goes. A tag beyond it, as every tag in a circle of parents is, goes to the top. */
const MAX_TAG_DEPTH = 8;

function parentOf(entry: Entry, entries: Map<string, Entry>): Entry | undefined {
  const above = ({ parent }: Entry): Entry | undefined =>
    parent === undefined ? undefined : entries.get(parent);
  let ancestor = above(entry);
  for (let depth = 0; ancestor && depth < MAX_TAG_DEPTH; depth++) ancestor = above(ancestor);
  return ancestor ? undefined : above(entry);
}

function hasContent(tag: Tag): boolean {
  return tag.operations.length > 0 || tag.description !== undefined;
}

function prune(tags: Tag[]): Tag[] {
  for (const tag of tags) tag.children = prune(tag.children);
  return tags.filter((tag) => hasContent(tag) || tag.children.length > 0);
}

/** Tags that no group lists stay visible, after the groups. */
function group(document: JsonObject, roots: Tag[]): Tag[] {
  const ungrouped = new Map(roots.map((tag) => [tag.name, tag]));
  const groups = asArray(extension(document, 'x-tagGroups'))
    .map(asObject)
    .map((node) => {
      const tag: Tag = { ...readEntry(asText(node.name) ?? '', node).tag, isGroup: true };
      for (const name of asArray(node.tags).map((listed) => asText(listed) ?? '')) {
        const child = ungrouped.get(name);
        if (child) tag.children.push(child);
        ungrouped.delete(name);
      }
      return tag;
    });
  return [...groups.filter((tag) => tag.children.length > 0), ...ungrouped.values()];
}
