import { didYouMean } from '../../config/problem.js';
import { hasDotSegment } from '../../core/paths.js';
import { isObject, type Json } from '../../openapi/json.js';
import {
  contentFor,
  mediaKind,
  preferredContent,
  sendableMediaType,
} from '../../openapi/model/media-type.js';
import type { Body, Operation } from '../../openapi/model/model-types.js';
import { holdsFiles } from '../../openapi/model/parameters.js';
import { isHeaderName, placeOf, type NamedText, type Pair } from '../../openapi/request/api-request.js';
import {
  plainEntry,
  takesAnyName,
  takesName,
  type Entry,
  type Given,
} from '../../openapi/request/entries.js';
import { fieldValues, isForm } from '../../openapi/request/form-fields.js';
import { piecesOf } from '../../openapi/request/multipart.js';
import { queryFields, readParameter, type ReceivedRequest } from '../../openapi/request/read-request.js';
import {
  pairsOf,
  typedBody,
  writeForm,
  writeRequest,
  type WrittenBody,
} from '../../openapi/request/write-request.js';
import { bodyText } from '../../openapi/sample/sample-text.js';
import { edited } from '../../openapi/schema/members.js';
import type { Schema } from '../../openapi/schema/schema.js';
import { coerce } from '../../openapi/schema/schema-keywords.js';

export interface CallArguments {
  /** By name, wherever each goes. */
  parameters?: Record<string, Json>;
  headers?: Record<string, string>;
  body?: Json;
  /** The real URL by which the agent named the operation. `parameters` replace its values. */
  url?: Omit<ReceivedRequest, 'headerValues'>;
}

export interface PreparedCall {
  method: string;
  /** The path and query, percent-encoded, and counted from the hub's root. */
  url: string;
  headers: NamedText[];
  body?: string;
}

/** Any other header must be in the document. One such as `X-HTTP-Method-Override` would make it another call. */
const ALWAYS_ALLOWED = ['Authorization', 'Accept', 'Accept-Language', 'Content-Type', 'Cookie'];
const NEVER_ALLOWED =
  /^(host|connection|upgrade|expect|te|content-length|transfer-encoding|accept-encoding|forwarded|x.forwarded..*|x.real.ip|x.(http.)?method(.override)?|x.(original|rewrite).ur[li])$/i;

class Refusal extends Error {}

/** The request for an operation, made only of what its document lists. */
export function prepareCall(operation: Operation, given: CallArguments): PreparedCall | { error: string } {
  try {
    const pairs = valuesOf(operation, given).flatMap(checkedPairs);
    const type = pairs.find((pair) => placeOf(pair.in, pair.name) === 'header:content-type')?.value;
    const written = bodyOf(operation.body, given.body, type);
    const request = writeRequest(operation, [pairs, written.pairs], written.body);
    const { headers, pieces } = piecesOf(request);
    return { ...request, headers, body: pieces?.filter((piece) => typeof piece === 'string').join('') };
  } catch (error) {
    if (error instanceof Refusal) return { error: error.message };
    throw error;
  }
}

/** An agent gives a long number as a string, since its JSON would round it. It goes out as the number that is documented. */
const withLongNumbers = (schema: Schema | undefined, given: Json): Json =>
  edited(schema, given, (value, { types }) =>
    typeof value === 'string' && /^-?[\d.]{16,}$/.test(value) ? coerce(value, types) : value,
  )!;

function refuseName(name: string, entries: Entry[]): never {
  const nearest = didYouMean(
    name,
    entries.map((entry) => entry.name),
  );
  throw new Refusal(`The operation has no parameter ${JSON.stringify(name)}.${nearest}`);
}

function valuesOf({ parameters, security }: Operation, { url, ...given }: CallArguments): Given[] {
  const keys = security
    .flat()
    .flatMap(({ scheme }) => (scheme?.type === 'apiKey' ? plainEntry(scheme.in, scheme.parameterName) : []));
  const entries = [...parameters, ...keys];
  const values = new Map<string, Given>();
  const set = (entry: Entry, value: Json | undefined): unknown =>
    value !== undefined &&
    values.set(placeOf(entry.in, entry.name), { entry, value: withLongNumbers(entry.schema, value) });
  const put = (named: Record<string, Json> = {}, candidates: Entry[]): void => {
    for (const [name, value] of Object.entries(named)) {
      const entry = candidates.find((each) => placeOf(each.in, each.name) === placeOf(each.in, name));
      set(entry ?? refuseName(name, candidates), value);
    }
  };
  if (url) {
    const inQuery = entries.filter((entry) => entry.in === 'query');
    for (const [name] of queryFields(url.query))
      if (!inQuery.some((entry) => takesName(entry, name) || takesAnyName(entry))) refuseName(name, inQuery);
    for (const entry of entries)
      set(entry, readParameter(entry, entries, { ...url, headerValues: () => [] }));
  }
  put(given.parameters, entries);
  const usual = ALWAYS_ALLOWED.map((name) => plainEntry('header', name));
  put(given.headers, [...entries.filter((entry) => entry.in === 'header'), ...usual]);
  for (const entry of parameters.filter(
    (each) => each.required && !values.has(placeOf(each.in, each.name)),
  )) {
    // What a route requires has one possible value.
    if (entry.schema.enum?.length !== 1)
      throw new Refusal(`The ${entry.in} parameter "${entry.name}" is required.`);
    set(entry, entry.schema.enum[0]);
  }
  return [...values.values()];
}

/** Refuses a value that would make the request another than the documented one. */
function checkedPairs(given: Given): Pair[] {
  const pairs = pairsOf(given);
  for (const { in: location, name, value } of pairs) {
    // An exploded object's keys become names in the query.
    if (name.startsWith('_method') && name !== given.entry.name)
      throw new Refusal(`The parameter "${given.entry.name}" has no field "${name}".`);
    if (
      location === 'path' &&
      (hasDotSegment(`/${value}`) || /(^|\/|%2F|%5C)($|\/|%2F|%5C|%3B)/i.test(value))
    )
      throw new Refusal(`The path parameter "${name}" has an empty, "." or ".." segment.`);
    if (location !== 'header') continue;
    if (NEVER_ALLOWED.test(name) || !isHeaderName(name))
      throw new Refusal(`The header ${JSON.stringify(name)} cannot be set.`);
    if (/[^ -~]/.test(value)) throw new Refusal(`The header "${name}" may hold only printable ASCII.`);
  }
  return pairs;
}

function bodyOf(body: Body | undefined, value: Json | undefined, type?: string): WrittenBody {
  if (value === undefined) {
    if (body?.required) throw new Refusal('The operation needs a body.');
    return { pairs: [] };
  }
  if (!body) throw new Refusal('The operation takes no body.');
  const listed = (type && contentFor(body.contents, type)) || preferredContent(body.contents)!;
  const mediaType = type ?? sendableMediaType(listed).replace(/[^ -~]/g, '');
  const content = { ...listed, mediaType };
  if (typeof value === 'string') return typedBody(value, mediaType);
  const exact = withLongNumbers(content.schema, value);
  if (!isForm(mediaType)) return typedBody(bodyText(content, exact)!, mediaType);
  if (!isObject(exact)) throw new Refusal('Give the fields of a form as an object.');
  const fields = fieldValues(content, exact);
  const file = fields.find(({ entry }) => entry.schema && holdsFiles(entry.schema));
  if (file && mediaKind(mediaType) === 'multipart')
    throw new Refusal(`"${file.entry.name}" is a file, and files cannot be uploaded.`);
  return writeForm(mediaType, fields);
}
