import { isObject, objectOf, parseJson, type Json } from '../json.js';
import { contentFor } from '../model/content-for.js';
import { mediaKind, sendableMediaType } from '../model/media-type.js';
import type { Body, Operation, Parameter } from '../model/model-types.js';
import { variantsOf } from '../schema/fields.js';
import type { Schema } from '../schema/schema.js';
import { coerce } from '../schema/schema-keywords.js';
import { TooCostlyError, Validator, type Rules, type Violation } from './validate.js';

export interface MockRequest {
  /** All the values that the request has under a name, decoded. */
  valuesOf(this: void, location: Parameter['in'], name: string): string[];
  contentType?: string;
  /** The body as text, or for a multipart form its fields; a file is any text. Absent if there is no body. */
  body?: string | URLSearchParams;
}

/** Why a service that keeps to its document would refuse a request. */
export interface Refusal {
  status: 400 | 415 | 422;
  /** Such as `query page` or `body lines[0].sku`. */
  field: string;
  message: string;
}

export function checkRequest(
  operation: Operation,
  request: MockRequest,
  matches: Rules['matches'],
): Refusal | undefined {
  const examples = (): Json[] =>
    [...operation.parameters, ...(operation.body?.contents ?? [])].flatMap((each) =>
      each.examples.map(({ value }) => value),
    );
  const validator = new Validator({ direction: 'request', matches, examples });
  let place = 'body';
  try {
    for (const parameter of operation.parameters) {
      place = `${parameter.in} ${parameter.name}`;
      const violation = checkParameter(parameter, request.valuesOf(parameter.in, parameter.name), validator);
      if (violation) return refusal(parameter.in, violation);
    }
    place = 'body';
    return operation.body && checkBody(operation.body, request, validator);
  } catch (error) {
    if (!(error instanceof TooCostlyError)) throw error;
    const problem = 'has too many variants to try. Send less, or give its oneOf a discriminator';
    return refusal(place, { field: '', problem }, 422);
  }
}

function refusal(place: string, { field, problem }: Violation, status: Refusal['status'] = 400): Refusal {
  const name = `${place} ${field}`.trim();
  return { status, field: name, message: `${name} ${problem}` };
}

const DELIMITERS: Partial<Record<Parameter['style'], string>> = {
  spaceDelimited: ' ',
  pipeDelimited: '|',
  tabDelimited: '\t',
};

function checkParameter(parameter: Parameter, values: string[], validator: Validator): Violation | undefined {
  const { name, schema, style, mediaType, required } = parameter;
  // An object's fields travel under names of their own, and these styles wrap the value.
  if ((schema.type === 'object' && !mediaType) || style === 'matrix' || style === 'label') return undefined;
  // A mock asks for no credentials, and OpenAPI leaves media types to the body.
  if (parameter.in === 'header' && /^(accept|content-type|authorization)$/i.test(name)) return undefined;
  const given = required || schema.type === 'string' ? values : values.filter((value) => value !== '');
  if (given.length === 0) return required ? { field: name, problem: 'is required' } : undefined;
  return validator.violationOf(schema, typed(schema, given, DELIMITERS[style]), name);
}

/** Text as the type that its schema gives it. Spring takes a list repeated or with commas, whatever the style. */
function typed(schema: Schema, texts: string[], delimiter = ','): Json {
  const { items } = schema;
  if (items && !texts[0]?.startsWith('[')) {
    const parts = texts.length === 1 && items.type !== 'object' ? texts[0]!.split(delimiter) : texts;
    return parts.map((part) => typed(items, [part]));
  }
  return coerce(
    texts[0] ?? '',
    schema.type ? schema.types : variantsOf(schema).flatMap(({ types }) => types),
  );
}

function checkBody(
  { required, contents, hides }: Body,
  { body, contentType = '' }: MockRequest,
  validator: Validator,
): Refusal | undefined {
  if (body === undefined)
    return required ? refusal('body', { field: '', problem: 'is required' }) : undefined;
  const content = contentFor(contents, contentType);
  if (!content) {
    const problem = `must be ${contents.map(sendableMediaType).join(' or ')}`;
    return refusal('header', { field: 'Content-Type', problem }, 415);
  }
  const [kind, { schema }] = [mediaKind(contentType), content];
  if (!schema || schema.isFile || !/^(json|form|multipart)$/.test(kind)) return undefined;
  let value: Json;
  try {
    value = kind === 'json' ? parseJson(String(body)) : formValue(schema, new URLSearchParams(body));
  } catch (error) {
    // Spring hands a `String` body to its controller as it is.
    if (schema.type === 'string') return undefined;
    return refusal('body', { field: '', problem: `is not valid JSON: ${(error as Error).message}` });
  }
  const violation =
    schema.type === 'string' && isObject(value) ? undefined : validator.violationOf(schema, value);
  return violation && !hides(violation.field.replace(/\[\d+\]/g, ''))
    ? refusal('body', violation)
    : undefined;
}

function formValue({ properties }: Schema, form: URLSearchParams): Json {
  return objectOf(
    properties.map(({ name, schema }) => [
      name,
      form.has(name) ? typed(schema, form.getAll(name)) : undefined,
    ]),
  );
}
