import { preferredContent } from '../../openapi/model/media-type.js';
import type { Operation } from '../../openapi/model/model-types.js';
import { elementOf, variantsOf } from '../../openapi/schema/fields.js';
import type { Schema } from '../../openapi/schema/schema.js';

const firstLine = (text?: string): string | undefined =>
  text
    ?.trim()
    .split('\n')[0]!
    .replace(/`|\*\*/g, '');

export const descriptionOfStatus = ({ responses }: Operation, status: number): string | undefined =>
  firstLine(responses.find((response) => response.status === String(status))?.description);

/** The schema that the document gives for a status: its own, its range's or the default one. */
export function replySchema({ responses }: Operation, status: number): Schema | undefined {
  const response = [String(status), `${String(status)[0]}XX`, 'DEFAULT']
    .map((wanted) => responses.find((each) => each.status.toUpperCase() === wanted))
    .find(Boolean);
  return response && preferredContent(response.contents)?.schema;
}

function fieldOf(owner: Schema, key: string): Schema | undefined {
  const element = elementOf(owner);
  const candidates = [element, ...variantsOf(element).map(elementOf)];
  const property = candidates.flatMap(({ properties }) => properties).find(({ name }) => name === key);
  return property?.schema ?? (element.additionalProperties || undefined);
}

/** The first line of the description of the field that the keys lead to. */
export function descriptionAt(root: Schema | undefined, keys: string[]): string | undefined {
  const schema = keys.reduce((owner, key) => owner && fieldOf(owner, key), root);
  const title = schema?.name === undefined ? schema?.title : undefined;
  return firstLine(schema?.description ?? title);
}
