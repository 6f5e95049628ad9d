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
