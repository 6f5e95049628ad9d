import { compact, parseJson, stringifyJson, type Json } from '../json.js';
import type { Operation, Parameter } from '../model/model-types.js';
import { edited } from '../schema/members.js';
import type { Schema } from '../schema/schema.js';
import { SchemaGraph } from '../schema/schema-graph.js';
import { coerce } from '../schema/schema-keywords.js';
import { Validator, type Rules } from './validate.js';

/** A field of a reply that repeats a parameter. It is plain data, so that it can pass between threads. */
interface Echo extends Pick<Parameter, 'in' | 'name'> {
  /** As JSON: what the field allows, and its value if the parameter's is not allowed. */
  schema: string;
  otherwise: string;
}

/** A JSON body in pieces. It is made once, and then serves `/invoices/7` and `/invoices/8` alike. */
export type Template = (string | Echo)[];

const folded = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');

/** Nothing if no field repeats a parameter. `data` names the field of an envelope that holds the record. */
export function templateOf(
  operation: Operation,
  schema: Schema,
  body: Json,
  data?: string,
): Template | undefined {
  const keys = operation.parameters.filter(
    (each) => each.in === 'path' || (each.in === 'query' && /(^id|_id|Id)$/.test(each.name)),
  );
  const own = keys.find(({ name }) => operation.path.endsWith(`/{${name}}`) && /id$/i.test(name));
  const echoes = new Map<string, Echo>();
  const marked = edited(schema, body, (value, field, path) => {
    const [, owner = '', name = ''] = /^(?:(.*)\.)?(.*)$/s.exec(path)!;
    const isRecord = owner === (data ?? '');
    // Each row of `/users/7/orders` has the `userId` 7, but an `id` of its own.
    const isRow = /^[^[]*\[\]$/.test(owner) && name !== 'id';
    const parameter =
      keys.find((each) => folded(each.name) === folded(name)) ?? (name === 'id' ? own : undefined);
    if (!parameter || !(isRecord || isRow) || !/^(string|integer|number)$/.test(field.type ?? ''))
      return value;
    const allowed = compact({ ...field.limits, type: field.types, format: field.format, enum: field.enum });
    const marker = `gatefold-echo-${echoes.size}`;
    const texts = { schema: stringifyJson(allowed), otherwise: stringifyJson(value) };
    echoes.set(`"${marker}"`, { in: parameter.in, name: parameter.name, ...texts });
    return marker;
  });
  if (echoes.size === 0) return undefined;
  return stringifyJson(marked!)
    .split(/("gatefold-echo-\d+")/)
    .map((piece) => echoes.get(piece) ?? piece);
}

export type BodyWriter = (valueOf: (location: Parameter['in'], name: string) => string | undefined) => string;

export function bodyWriter(template: Template, matches: Rules['matches']): BodyWriter {
  const validator = new Validator({ matches });
  const writers = template.map((piece): BodyWriter => {
    if (typeof piece === 'string') return () => piece;
    const schema = new SchemaGraph({}).schemaOf(parseJson(piece.schema));
    return (valueOf) => {
      const value = coerce(valueOf(piece.in, piece.name) || null, schema.types);
      return value === null || validator.violationOf(schema, value) ? piece.otherwise : stringifyJson(value);
    };
  });
  return (valueOf) => writers.map((write) => write(valueOf)).join('');
}
