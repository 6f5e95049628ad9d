import type { ApiModel, Operation, Tag } from '../../openapi/model/model-types.js';

export interface MenuGroup {
  title: string;
  view: 'operation' | 'webhook';
  operations: Operation[];
  groups: MenuGroup[];
  /** The operations at every depth. */
  count: number;
}

function groupOf(
  title: string,
  view: MenuGroup['view'],
  operations: Operation[],
  inner: MenuGroup[],
): MenuGroup {
  const groups = inner.filter((group) => group.count > 0);
  const count = groups.reduce((sum, group) => sum + group.count, operations.length);
  return { title, view, operations, groups, count };
}

const tagGroup = (tag: Tag): MenuGroup =>
  groupOf(tag.title, 'operation', tag.operations, tag.children.map(tagGroup));

export function menuGroupOf(model: ApiModel, webhooksTitle: string): MenuGroup {
  const webhooks = groupOf(webhooksTitle, 'webhook', model.webhooks, []);
  return groupOf('', 'operation', model.untagged, [...model.tagTree.map(tagGroup), webhooks]);
}

function keepMatching(group: MenuGroup, words: string[]): MenuGroup {
  const title = group.title.toLowerCase();
  const wanted = words.filter((word) => !title.includes(word));
  const matches = ({ method, basePath, path, summary = '', operationId = '' }: Operation): boolean => {
    const text = `${method} ${basePath}${path} ${summary} ${operationId}`.toLowerCase();
    return wanted.every((word) => text.includes(word));
  };
  const groups = group.groups.map((inner) => keepMatching(inner, wanted));
  return groupOf(group.title, group.view, group.operations.filter(matches), groups);
}

/** The operations in which, or in whose groups' titles, every word occurs. With no words, the group itself. */
export function filterGroup(group: MenuGroup, filter: string): MenuGroup {
  const words = filter.toLowerCase().match(/\S+/g);
  return words ? keepMatching(group, words) : group;
}

export function holds(group: MenuGroup, key: string | undefined): boolean {
  return (
    group.operations.some((operation) => operation.key === key) ||
    group.groups.some((inner) => holds(inner, key))
  );
}
