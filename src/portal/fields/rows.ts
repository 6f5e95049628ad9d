import type { Content, Header } from '../../openapi/model/model-types.js';
import { contentFields, headerField, type Field, type FieldView } from '../../openapi/schema/fields.js';

// Rows are made once, since it is by their identity that a page remembers which are open.
const known = new WeakMap<Content | Header, Field[]>();

function once(owner: Content | Header, make: () => Field[]): Field[] {
  if (!known.has(owner)) known.set(owner, make());
  return known.get(owner)!;
}

export const contentRows = (content: Content, view?: FieldView): Field[] =>
  once(content, () => contentFields(content, view));

/** Of parameters, or of the headers of a response. */
export const headerRows = (headers: Header[], view: FieldView): Field[] =>
  headers.flatMap((header) => once(header, () => [headerField(header, view)]));
