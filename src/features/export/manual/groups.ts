import type { ApiModel, Operation, Tag } from '../../../openapi/model/model-types.js';

export interface Group {
  title: string;
  tag?: Tag;
  /** Those that no earlier group has. */
  operations: Operation[];
  /** Those that have several tags, and stand in an earlier group. */
  repeated: Operation[];
}

/** A service's operations by tag, in the portal's order. A nested tag is named after its parents too. */
export function groupsOf({ tagTree, untagged }: ApiModel, untaggedTitle: string): Group[] {
  const placed = new Set<Operation>();

  function groupsBelow(tag: Tag, parents: string[]): Group[] {
    const titles = [...parents, tag.title];
    const repeated = tag.operations.filter((operation) => placed.has(operation));
    const operations = tag.operations.filter((operation) => !placed.has(operation));
    for (const operation of operations) placed.add(operation);
    const isEmpty = tag.operations.length === 0 && !tag.description;
    return [
      ...(isEmpty ? [] : [{ title: titles.join(' / '), tag, operations, repeated }]),
      ...tag.children.flatMap((child) => groupsBelow(child, titles)),
    ];
  }

  return [
    ...tagTree.flatMap((tag) => groupsBelow(tag, [])),
    ...(untagged.length > 0 ? [{ title: untaggedTitle, operations: untagged, repeated: [] }] : []),
  ];
}
