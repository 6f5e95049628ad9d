import { isObject, parseJson, type Json } from '../json.js';
import { contentFor, mediaKind, sendableMediaType } from '../model/media-type.js';
import type { Operation, Parameter } from '../model/model-types.js';
import { holdsFiles } from '../model/parameters.js';
import type { NamedText } from '../request/api-request.js';
import { isSpread, takesAnyName } from '../request/entries.js';
import { hasFiles, isForm, sendableContents } from '../request/form-fields.js';
import { readForm, readParameter, type Fits, type ReceivedRequest } from '../request/read-request.js';
import { TooCostlyError, Validator, type Rules, type Violation } from './validate.js';

export interface MockRequest extends ReceivedRequest {
  contentType?: string;
  /** The body as text, or for a multipart form its percent-encoded fields. Absent if there is no body. */
  body?: string | NamedText[];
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
  const fits: Fits = ({ schema }, value) => !schema || !validator.violationOf(schema, value);
  let place = 'body';
  try {
    for (const parameter of operation.parameters.filter(isChecked)) {
      place = `${parameter.in} ${parameter.name}`;
      const check = (reading?: Fits): Violation | undefined =>
        checkParameter(
          parameter,
          readParameter(parameter, operation.parameters, request, reading),
          validator,
        );
      // Nearly every value passes in its exact reading, and is then checked only once.
      const violation = check() && check(fits);
      if (violation) return refusal(parameter.in, violation);
    }
    place = 'body';
    return checkBody(operation, request, validator, fits);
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

function isChecked(parameter: Parameter): boolean {
  const { in: location, name, schema } = parameter;
  // A mock asks for no credentials, and OpenAPI leaves media types to the body.
  if (location === 'header' && /^(accept|content-type|authorization)$/i.test(name)) return false;
  // A file travels in the body, and a map cannot tell its own keys from others, such as an API key.
  return !hasFiles(schema) && !(isSpread(parameter) && takesAnyName(parameter));
}

function checkParameter(
  parameter: Parameter,
  value: Json | undefined,
  validator: Validator,
): Violation | undefined {
  const { name, schema, required, style } = parameter;
  if (value !== undefined) return validator.violationOf(schema, value, name);
  if (!required) return undefined;
  // An object with no field filled in leaves no trace in a request.
  const isUnsent = (isSpread(parameter) || style === 'deepObject') && !schema.items;
  return isUnsent ? validator.violationOf(schema, {}, name) : { field: name, problem: 'is required' };
}

function checkBody(
  operation: Operation,
  { body, contentType = '' }: MockRequest,
  validator: Validator,
  fits: Fits,
): Refusal | undefined {
  if (!operation.body) return undefined;
  const { required, contents, hides } = operation.body;
  if (body === undefined)
    return required ? refusal('body', { field: '', problem: 'is required' }) : undefined;
  const content =
    contentFor(contents, contentType) ?? contentFor(sendableContents(operation.body), contentType);
  if (!content) {
    // Springdoc lists the files of an upload in the query when a JSON part goes with them.
    if (typeof body !== 'string' && operation.parameters.some(({ schema }) => hasFiles(schema)))
      return undefined;
    const problem = `must be ${contents.map(sendableMediaType).join(' or ')}`;
    return refusal('header', { field: 'Content-Type', problem }, 415);
  }
  const [kind, { schema }] = [mediaKind(contentType), content];
  if (!schema || holdsFiles(schema) || !(kind === 'json' || isForm(contentType))) return undefined;
  // Only `multipart/form-data` has named fields.
  if (kind === 'multipart' && typeof body === 'string') return undefined;
  let value: Json;
  try {
    value = kind === 'json' ? parseJson(body as string) : readForm(content, body, fits);
  } catch (error) {
    if (kind !== 'json') throw error;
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
