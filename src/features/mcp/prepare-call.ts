import { didYouMean } from '../../config/problem.js';
import { isObject, stringifyJson, type Json } from '../../openapi/json.js';
import { mediaKind, preferredContent, sendableMediaType } from '../../openapi/model/media-type.js';
import type { Body, Operation, Parameter } from '../../openapi/model/model-types.js';
import { parameterPairs, parameterText } from '../../openapi/model/parameter-style.js';
import { bodyText } from '../../openapi/sample/sample-text.js';

export interface CallArguments {
  /** By name, wherever each goes. */
  parameters?: Record<string, Json>;
  headers?: Record<string, string>;
  body?: Json;
}

export interface PreparedCall {
  method: string;
  /** Percent-encoded, and counted from the hub's root. */
  path: string;
  query: string;
  headers: Record<string, string>;
  body?: string;
}

/** Any other header must be in the document. One such as `X-HTTP-Method-Override` would make it another call. */
const ALWAYS_ALLOWED = ['authorization', 'accept', 'accept-language', 'content-type', 'cookie'];
const NEVER_ALLOWED =
  /^(host|connection|upgrade|expect|te|content-length|transfer-encoding|accept-encoding|forwarded|x.forwarded..*|x.real.ip|x.(http.)?method(.override)?|x.(original|rewrite).ur[li])$/i;

class Refusal extends Error {}

/** The request for an operation, made only of what its document lists. */
export function prepareCall(operation: Operation, given: CallArguments): PreparedCall | { error: string } {
  try {
    const values = valuesOf(operation, given);
    const pairsIn = (location: Parameter['in']): string[] =>
      [...values]
        .filter(([parameter]) => parameter.in === location)
        .flatMap(([parameter, value]) => parameterPairs(parameter.name, value, parameter, encodeURIComponent))
        .map(([name, text]) => `${encodeURIComponent(name)}=${text}`);
    const headers = headersOf(values, given);
    const cookies = [headers.cookie ?? [], pairsIn('cookie')].flat();
    if (cookies.length > 0) headers.cookie = cookies.join('; ');
    const body = bodyOf(operation.body, given.body, headers);
    const query = pairsIn('query').join('&');
    return {
      method: operation.method,
      path: pathOf(operation, values),
      query: query && `?${query}`,
      headers,
      body,
    };
  } catch (error) {
    if (error instanceof Refusal || error instanceof URIError) return { error: error.message };
    throw error;
  }
}

type Input = Pick<Parameter, 'name' | 'in' | 'style' | 'explode' | 'allowReserved'> & Partial<Parameter>;

function valuesOf({ parameters, security }: Operation, given: CallArguments): Map<Input, Json> {
  const keys = security
    .flat()
    .flatMap(({ scheme }): Input[] =>
      scheme?.type === 'apiKey'
        ? [{ name: scheme.parameterName, in: scheme.in, style: 'form', explode: true, allowReserved: false }]
        : [],
    );
  const inputs: Input[] = [...parameters, ...keys];
  const values = new Map<Input, Json>();
  const put = (name: string, value: Json, candidates: Input[]): void => {
    const input = candidates.find(
      (each) =>
        each.name === name || (each.in === 'header' && each.name.toLowerCase() === name.toLowerCase()),
    );
    if (!input)
      throw new Refusal(
        `The operation has no parameter ${JSON.stringify(name)}.${didYouMean(
          name,
          candidates.map((each) => each.name),
        )}`,
      );
    // An exploded object's keys become names in the query.
    const stray =
      isObject(value) &&
      !input.mediaType &&
      input.style !== 'deepObject' &&
      Object.keys(value).find((key) => key.startsWith('_method'));
    if (stray) throw new Refusal(`The parameter "${name}" has no field "${stray}".`);
    values.set(input, input.mediaType && typeof value !== 'string' ? stringifyJson(value) : value);
  };
  for (const [name, value] of Object.entries(given.parameters ?? {})) put(name, value, inputs);
  const headers = inputs.filter((input) => input.in === 'header');
  for (const [name, value] of Object.entries(given.headers ?? {})) {
    const isListed = headers.some((each) => each.name.toLowerCase() === name.toLowerCase());
    if (isListed || !ALWAYS_ALLOWED.includes(name.toLowerCase())) put(name, value, headers);
  }
  for (const parameter of parameters.filter((each) => each.required && !values.has(each))) {
    // What a route requires has one possible value.
    const [only, other] = parameter.schema.enum ?? [];
    if (only === undefined || other !== undefined)
      throw new Refusal(`The ${parameter.in} parameter "${parameter.name}" is required.`);
    values.set(parameter, only);
  }
  return values;
}

function pathOf({ basePath, path }: Operation, values: Map<Input, Json>): string {
  return (basePath + path).replace(/\{([^{}]+)\}|[^!-~]+/g, (written, name: string | undefined) => {
    const [input, value] = [...values].find(([each]) => each.in === 'path' && each.name === name) ?? [];
    if (!input) return encodeURIComponent(written);
    const encode = (text: string): string =>
      (input.pathPattern ? text.split('/') : [text]).map(encodeURIComponent).join('/');
    const text = parameterText(input.name, value!, input, encode);
    if (/(^|\/|%2F|%5C)\.{0,2}($|\/|%2F|%5C|%3B)/.test(text))
      throw new Refusal(`The path parameter "${input.name}" has an empty, "." or ".." segment.`);
    return text;
  });
}

function headersOf(values: Map<Input, Json>, { headers = {} }: CallArguments): Record<string, string> {
  const listed = [...values]
    .filter(([input]) => input.in === 'header')
    .map(([input, value]) => [input.name, parameterText(input.name, value, input)] as const);
  const all = [...Object.entries(headers), ...listed].map(([name, value]): [string, string] => {
    if (NEVER_ALLOWED.test(name) || !/^[\w!#$%&'*+.^`|~-]+$/.test(name))
      throw new Refusal(`The header ${JSON.stringify(name)} cannot be set.`);
    if (/[^ -~]/.test(value)) throw new Refusal(`The header "${name}" may hold only printable ASCII.`);
    return [name.toLowerCase(), value];
  });
  return Object.fromEntries(all);
}

function bodyOf(
  body: Body | undefined,
  value: Json | undefined,
  headers: Record<string, string>,
): string | undefined {
  if (value === undefined) {
    if (body?.required) throw new Refusal('The operation needs a body.');
    return undefined;
  }
  const content = preferredContent(body?.contents ?? []);
  if (!content) throw new Refusal('The operation takes no body.');
  const mediaType = (headers['content-type'] ??= sendableMediaType(content).replace(/[^ -~]/g, ''));
  if (typeof value === 'string') return value;
  if (mediaKind(mediaType) === 'multipart')
    throw new Refusal('A multipart body must be given as text, with its boundary in Content-Type.');
  return bodyText({ ...content, mediaType }, value);
}
