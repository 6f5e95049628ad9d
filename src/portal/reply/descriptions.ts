import type { Operation } from '../../openapi/model/model-types.js';
import { elementOf } from '../../openapi/schema/fields.js';
import { fieldSchemas, withVariants } from '../../openapi/schema/members.js';
import type { Schema } from '../../openapi/schema/schema.js';

const firstLine = (text?: string): string | undefined =>
  text
    ?.trim()
    .split('\n')[0]!
    .replace(/`|\*\*/g, '');

export const descriptionOfStatus = ({ responses }: Operation, status: number): string | undefined =>
  firstLine(responses.find((response) => response.status === String(status))?.description);

function fieldOf(owner: Schema, key: string): Schema | undefined {
  const element = elementOf(owner);
  return (
    fieldSchemas(withVariants([element]).map(elementOf), key)[0] ??
    (element.additionalProperties || undefined)
  );
}

/** The first line of the description of the field that the keys lead to. */
export function descriptionAt(root: Schema | undefined, keys: string[]): string | undefined {
  const schema = keys.reduce((owner, key) => owner && fieldOf(owner, key), root);
  const title = schema?.name === undefined ? schema?.title : undefined;
  return firstLine(schema?.description ?? title);
}
