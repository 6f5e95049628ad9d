import type { Content, Header } from '../../openapi/model/model-types.js';
import { fieldsOf, type Field, type FieldView } from '../../openapi/schema/fields.js';

/** A parameter or header has a description and examples of its own, which win over its schema's. */
export interface Row extends Field {
  header?: Header;
}

// Rows are made once, since it is by their identity that a page remembers which are open.
const byContent = new WeakMap<Content, Row[]>();
const byHeader = new WeakMap<Header, Row>();

export function contentRows(content: Content, view?: FieldView): Row[] {
  const rows = byContent.get(content) ?? (content.schema ? fieldsOf(content.schema, view) : []);
  byContent.set(content, rows);
  return rows;
}

/** Of parameters, or of the headers of a response. */
export function headerRows(headers: Header[], view: FieldView): Row[] {
  return headers.map((header) => {
    const row = byHeader.get(header) ?? rowOf(header, view);
    byHeader.set(header, row);
    return row;
  });
}

function rowOf(header: Header, view: FieldView): Row {
  const { name, required, schema } = header;
  const children = fieldsOf(schema, view);
  return {
    kind: 'property',
    name,
    path: name,
    required,
    schema,
    header,
    isCycle: false,
    children: () => children,
  };
}
