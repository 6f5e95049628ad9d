import { isObject, keysOf, type Json } from '../json.js';
import { mediaKind, sendableMediaType } from '../model/media-type.js';
import type { Content, Operation, Response } from '../model/model-types.js';
import { variantsOf } from '../schema/fields.js';
import type { Schema } from '../schema/schema.js';
import { checkBody, saysNothing } from './check-body.js';
import { safeName, type CallFinding } from './finding.js';

/** What was seen of one call that a service answered. A body is absent unless it was JSON and read whole. */
export interface Call {
  status: number;
  /** The names in the query string, decoded. */
  queryNames?: string[];
  requestBody?: Json;
  responseBody?: Json;
}

/** How a call differs from its operation. A request counts only if the service took it. */
export function checkCall(operation: Operation, call: Call): CallFinding[] {
  const { status } = call;
  // A 404 may come from another place altogether, and a 304 stands for the reply before it.
  if (status === 404 || status === 304 || status < 200) return [];
  return [...(status < 300 ? checkRequest(operation, call) : []), ...checkResponse(operation, call)];
}

/** By its exact status, then its range, then `default`. */
export function responseFor({ responses }: Operation, status: number): Response | undefined {
  const named = (name: string): Response | undefined =>
    responses.find((each) => each.status.toUpperCase() === name);
  return named(String(status)) ?? named(`${Math.floor(status / 100)}XX`) ?? named('DEFAULT');
}

const jsonSchemaOf = (contents: Content[] = []): Schema | undefined =>
  contents.find((content) => mediaKind(sendableMediaType(content)) === 'json')?.schema;

const within = (place: string, findings: CallFinding[]): CallFinding[] =>
  findings.map((finding) => ({ ...finding, location: `${place} ${finding.location}`.trim() }));

function checkRequest(operation: Operation, { queryNames = [], requestBody }: Call): CallFinding[] {
  const schema = jsonSchemaOf(operation.body?.contents);
  const unlisted = new Set(
    queryNames.filter((name) => !takesQuery(operation, name)).map((name) => safeName(rootOf(name))),
  );
  const ofBody = schema && requestBody !== undefined ? checkBody(schema, requestBody, 'request') : [];
  const isShown = ({ location }: CallFinding): boolean =>
    !operation.body?.hides(location.replaceAll('[]', ''));
  return [
    ...Array.from(unlisted, (name): CallFinding => ({
      code: 'undocumented-parameter',
      location: `query ${name}`,
    })),
    ...within('request body', ofBody.filter(isShown)),
  ];
}

/** What browsers and their libraries add to defeat a cache. */
const CACHE_BUSTER = /^(_|_t|_ts|t|ts|timestamp|)$/;

/** `user[0].name` and `user.name` belong to `user`. */
const rootOf = (name: string): string => name.replace(/[[.].*/s, '');

function takesQuery({ parameters, security, body }: Operation, name: string): boolean {
  const root = rootOf(name);
  const hasField = (schema: Schema): boolean =>
    [schema, ...variantsOf(schema)].some(({ properties }) =>
      properties.some((each) => rootOf(each.name) === root),
    );
  const spreads = (schema: Schema): boolean =>
    hasField(schema) ||
    schema.missing !== undefined ||
    (schema.type === 'object' && schema.properties.length === 0);
  return (
    CACHE_BUSTER.test(name) ||
    parameters.some((each) => each.in === 'query' && (rootOf(each.name) === root || spreads(each.schema))) ||
    security.flat().some(({ scheme }) => scheme?.type === 'apiKey' && scheme.parameterName === name) ||
    // Spring reads a form's fields from the query too.
    (body?.contents ?? []).some(
      ({ mediaType, schema }) =>
        /^(form|multipart)$/.test(mediaKind(mediaType)) && schema && hasField(schema),
    )
  );
}

function checkResponse(operation: Operation, { status, responseBody: value }: Call): CallFinding[] {
  const response = responseFor(operation, status);
  if (!response)
    return operation.responses.length > 0
      ? [{ code: 'undocumented-status', location: `response ${status}` }]
      : [];
  const schema = jsonSchemaOf(response.contents);
  // Springdoc gives a `default` response the schema of the success.
  const isSuccessSchema = status >= 400 && response.status === 'default' && operation.responses.length === 1;
  if (!schema || value === undefined || isSuccessSchema) return [];
  const place = `response ${response.status} body`;
  const envelope = envelopeOf(value, schema);
  if (!envelope) return within(place, checkBody(schema, value, 'response'));
  const finding: CallFinding = {
    code: 'undocumented-field',
    location: '',
    envelope: envelope.names.join(', '),
  };
  return within(place, [finding, ...checkBody(schema, envelope.payload, 'response')]);
}

const PAYLOAD = /^(data|datas|result|results|body|payload|content|obj|response|value)$/i;
const OUTCOME = /^((err(or)?|ret|resp|res|result|status|biz)?_?code|errno|ret|status|state|success|ok)$/i;
const REMARK = /^(\w*(msg|message)|errors?|time(stamp)?|(trace|request)_?id|path|extra|meta|total|count)$/i;

/** The wrapper that a response advice puts around what the document describes. */
function envelopeOf(value: Json, schema: Schema): { names: string[]; payload: Json } | undefined {
  if (!isObject(value) || saysNothing(schema) || schema.additionalProperties) return undefined;
  const names = keysOf(value).sort();
  const declared = new Set(
    [schema, ...variantsOf(schema)].flatMap(({ properties }) => properties.map(({ name }) => name)),
  );
  const payload = names.find((name) => PAYLOAD.test(name));
  const isWrapper =
    names.length >= 2 &&
    names.some((name) => OUTCOME.test(name)) &&
    names.every(
      (name) => name === payload || OUTCOME.test(name) || (REMARK.test(name) && safeName(name) === name),
    );
  const isUndeclared = payload ? !declared.has(payload) : !names.some((name) => declared.has(name));
  const isMostlyDeclared = names.filter((name) => declared.has(name)).length * 2 > names.length;
  return isWrapper && isUndeclared && !isMostlyDeclared
    ? { names, payload: payload ? value[payload]! : null }
    : undefined;
}
