import type { Field } from './fields.js';

type MayOpen = (field: Field, rows: number, depth: number) => boolean;

/**
 * The fields to open, never into a cycle. It goes level by level, so that one large member does not use up the rows
 * before its siblings have any. `mayOpen` is told how many rows the table would then have.
 */
export function unfold(top: Field[], mostRows: number, mayOpen?: MayOpen): Set<Field> {
  const open = new Set<Field>();
  const listed = top.map((field) => ({ field, depth: 1 }));
  for (const { field, depth } of listed) {
    if (listed.length >= mostRows) break;
    const children = field.isCycle ? [] : field.children();
    const rows = listed.length + children.length;
    if (children.length === 0 || rows > mostRows || mayOpen?.(field, rows, depth) === false) continue;
    open.add(field);
    for (const child of children) listed.push({ field: child, depth: depth + 1 });
  }
  return open;
}
