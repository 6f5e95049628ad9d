import type { Content } from '../../openapi/model/model-types.js';
import { elementOf, type Field, type FieldView } from '../../openapi/schema/fields.js';
import type { Schema } from '../../openapi/schema/schema.js';
import { contentRows } from './rows.js';

/** A field table of a page. */
export interface TableAt {
  /** The parts of the model that must be open or chosen for it to show, outermost first. */
  within: object[];
  rows: Field[];
  schema?: Schema;
}

export const contentTables = (contents: Content[], within: object[], view?: FieldView): TableAt[] =>
  contents.map((content) => ({
    within: [...within, content],
    rows: contentRows(content, view),
    schema: content.schema,
  }));

interface Step {
  row: Field;
  above: object[];
  /** The nearest named model that holds the row. */
  holder?: Schema;
  /** The models that its table has already shown. */
  entered: Set<Schema>;
}

/** Schemas that extend each other in a circle merge into millions of different ones. */
const mostSteps = 50_000;

/**
 * All that must be open to show the least deeply nested field of this name, and last its row. One that
 * `model` holds is preferred. Empty if there is none.
 */
export function trailTo(tables: TableAt[], name: string, model?: Schema): object[] {
  const steps = tables.flatMap(({ within, rows, schema }): Step[] => {
    const entered = new Set<Schema>();
    return rows.map((row) => ({ row, above: within, holder: schema && elementOf(schema), entered }));
  });
  let first: object[] | undefined;
  for (const { row, above, holder, entered } of steps) {
    const trail = [...above, row];
    if (row.name === name) {
      if (!model || holder?.parts.includes(model.sources[0]!)) return trail;
      first ??= trail;
    }
    const element = elementOf(row.schema);
    if (entered.has(element.definition) || steps.length > mostSteps) continue;
    entered.add(element.definition);
    const next = element.name === undefined ? holder : element;
    for (const child of row.children()) steps.push({ row: child, above: trail, holder: next, entered });
  }
  return first ?? [];
}
