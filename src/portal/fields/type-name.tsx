import type { VNode } from 'preact';
import { elementOf } from '../../openapi/schema/fields.js';
import type { Schema } from '../../openapi/schema/schema.js';
import { typeLabel } from '../../openapi/schema/schema-label.js';
import { linkTo, place } from '../state/place.js';
import { words } from './schema-facts.js';

/** A schema's type, which links to its model if it has one. */
export function TypeName({ schema }: { schema: Schema }): VNode {
  const { name, missing, isFile } = elementOf(schema);
  const label = typeLabel(schema);
  const isModel = name !== undefined && label.includes(name);
  const to = { service: place.peek().service, view: 'models', item: name };
  return (
    <>
      <span class="type-name">
        {isModel ? <a href={linkTo(to)}>{label}</a> : label}
        {schema.nullable && ' | null'}
      </span>
      {missing !== undefined && !isFile && <span class="badge warning">{words.missing}</span>}
    </>
  );
}
