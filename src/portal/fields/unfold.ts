import type { Field } from '../../openapi/schema/fields.js';

/** The fields to open, a level at a time and never into a cycle, so that at most `mostRows` rows show. */
export function unfold(fields: Field[], mostRows: number): Set<Field> {
  const open = new Set<Field>();
  const rows = [...fields];
  for (const field of rows) {
    if (rows.length >= mostRows) break;
    const children = field.isCycle ? [] : field.children();
    if (children.length === 0 || rows.length + children.length > mostRows) continue;
    open.add(field);
    rows.push(...children);
  }
  return open;
}

/** How many rows show, and how many of them could still be opened without going into a cycle. */
export function countRows(fields: Field[], open: Set<Field>): { shown: number; closed: number } {
  const rows = [...fields];
  let closed = 0;
  for (const field of rows) {
    if (open.has(field)) for (const child of field.children()) rows.push(child);
    else if (!field.isCycle && field.children().length > 0) closed++;
  }
  return { shown: rows.length, closed };
}
