import { parameterPairs, parameterText } from '../../../openapi/model/parameter-style.js';
import { isMultipart, placeOf, type ApiRequest, type NamedText, type Pair } from './api-request.js';
import { bodyTextOf, buildBody, encodedPairs, queryString } from './build-body.js';
import type { Draft, Files, Omission } from './draft.js';
import { escapeComponent, escaping } from './escaping.js';
import { allInputs, chosenBody, type Entry, type Form } from './form.js';
import { takesFiles, type Input } from './inputs.js';
import { isOmitted, openOmissions } from './omissions.js';
import { entryValue, filledTexts } from './values.js';

export interface BuiltRequest {
  request: ApiRequest;
  /** Required inputs that nothing fills. */
  missing: Input[];
  /** What a kept request lacks, and nothing fills yet. */
  omitted: Omission[];
  /** The names of typed values for which the document no longer has an input. */
  unplaced: string[];
  /** Headers that were left out, because only the connection may set them or HTTP has no such name. */
  refused: string[];
}

const escapeLiteral = escaping(/[^\w.~!$&()*+,;=:@/%-]+|%(?![\da-f]{2})/gi);

const escapeSegments = escaping(/[^\w.~/-]+/g);

/** Tokens go as they are; only what would end the cookie, or is not ASCII, is escaped. */
const escapeCookie = escaping(/[^!-~]+|;/g);

const headerName = /^[\w!#$%&'*+.^`|~-]+$/;

/** The Fetch standard's forbidden names, less those that the relay carries. */
const connectionHeader =
  /^((sec|proxy|x-relay)-.*|access-control-request-.*|accept-encoding|connection|content-length|cookie2|dnt|expect|host|keep-alive|set-cookie|te|trailer|transfer-encoding|upgrade|via)$/i;

function pathOf({ operation, parameters }: Form, draft: Draft): string {
  const corrected = draft.path?.trim().replace(/^\/?/, '/');
  const pieces = (corrected ?? operation.basePath + operation.path).split(/\{([^{}]+)\}/);
  const filled = pieces.map((piece, index) => {
    if (index % 2 === 0) return escapeLiteral(piece);
    const entry = parameters.find((each) => each.in === 'path' && each.name === piece);
    if (!entry && corrected) return escapeLiteral(`{${piece}}`);
    const value = entry && entryValue(entry, draft);
    if (!entry || value === undefined) return '';
    return parameterText(piece, value, entry, entry.keepsSlashes ? escapeSegments : escapeComponent);
  });
  return filled.join('');
}

function pairsOf(entry: Entry, draft: Draft): Pair[] {
  const { in: location, name } = entry;
  const value = entryValue(entry, draft);
  if (value === undefined || location === 'path') return [];
  if (location === 'header') return [{ in: location, name, value: parameterText(name, value, entry) }];
  const pairs =
    location === 'cookie' ? parameterPairs(name, value, entry, escapeCookie) : encodedPairs(entry, draft);
  return pairs.map(([key, text]) => ({ in: location, name: key, value: text }));
}

function escaped(pair: Pair): Pair {
  const escape = pair.in === 'query' ? escapeComponent : pair.in === 'cookie' ? escapeCookie : undefined;
  return { ...pair, name: pair.name.trim(), value: escape?.(pair.value) ?? pair.value };
}

/** Each layer replaces what the earlier ones have under the same name. */
function overlay(layers: Pair[][]): Pair[] {
  return layers.reduce((below, layer) => {
    const taken = new Set(layer.map((pair) => placeOf(pair.in, pair.name)));
    return [...below.filter((pair) => !taken.has(placeOf(pair.in, pair.name))), ...layer];
  }, []);
}

function headersOf(pairs: Pair[], hasBoundary: boolean): NamedText[] {
  const isCookie = ({ name }: Pair): boolean => name.toLowerCase() === 'cookie';
  const given = pairs.filter(
    (pair) => pair.in === 'header' && !(hasBoundary && /^content-type$/i.test(pair.name)),
  );
  const cookies = [
    ...given.filter(isCookie).map(({ value }) => value),
    ...pairs
      .filter((pair) => pair.in === 'cookie')
      .map(({ name, value }) => `${escapeCookie(name)}=${value}`),
  ];
  const headers = new Map<string, NamedText>();
  for (const { name, value } of given.filter((pair) => !isCookie(pair))) {
    const earlier = headers.get(name.toLowerCase());
    headers.set(name.toLowerCase(), [name, earlier ? `${earlier[1]}, ${value}` : value]);
  }
  if (cookies.length > 0) headers.set('cookie', ['Cookie', cookies.join('; ')]);
  return Array.from(headers.values(), ([name, value]) => [name, value.replace(/\p{Cc}+/gu, ' ').trim()]);
}

function missingInputs(form: Form, draft: Draft, files: Files, pairs: Pair[]): Input[] {
  const { fields = [], whole } = chosenBody(form, draft) ?? {};
  const supplied = new Set(pairs.map((pair) => placeOf(pair.in, pair.name)));
  const isEmpty = (input: Input): boolean => {
    if (takesFiles(input, draft)) return !files[input.id]?.length;
    return input === whole ? bodyTextOf(input, draft) === '' : filledTexts(input, draft).length === 0;
  };
  const inputs = [...form.parameters, ...fields].flatMap((entry) =>
    entry.inputs.filter((input) => !supplied.has(placeOf(entry.in, input.label))),
  );
  return [...inputs, ...(whole ? [whole] : [])].filter((input) => input.required && isEmpty(input));
}

function unplacedValues(form: Form, { values }: Draft): string[] {
  const ids = new Set(allInputs(form).map(({ id }) => id));
  return Object.keys(values)
    .filter((id) => !ids.has(id) && values[id]!.some((text) => text !== ''))
    .map((id) => (id.startsWith('body:') ? id : decodeURIComponent(id.replace(/^\w+:/, ''))));
}

/**
 * `standing` holds the credentials and default values. They replace what the form only suggests, such as
 * the "Bearer " that many documents give as a header's default, and yield to anything that was typed.
 */
export function buildRequest(
  form: Form,
  draft: Draft,
  files: Files = {},
  standing: Pair[] = [],
): BuiltRequest {
  const { body, contentType } = buildBody(form, draft, files);
  const isTyped = ({ inputs }: Entry): boolean => inputs.some(({ id }) => id in draft.values);
  const fromForm = (typed: boolean): Pair[] =>
    form.parameters.filter((entry) => isTyped(entry) === typed).flatMap((entry) => pairsOf(entry, draft));
  const named = (list: Pair[]): Pair[] => list.map(escaped).filter(({ name }) => name !== '');
  const pairs = overlay([
    fromForm(false),
    ...named(standing).map((pair) => [pair]),
    contentType ? [{ in: 'header', name: 'Content-Type', value: contentType }] : [],
    fromForm(true),
    named(draft.extras.filter((pair) => !isOmitted(pair, draft))),
  ]);

  const query = queryString(
    pairs.filter((pair) => pair.in === 'query').map(({ name, value }) => [name, value]),
  );
  const headers = headersOf(pairs, isMultipart(body));
  const isSendable = ([name]: NamedText): boolean => headerName.test(name) && !connectionHeader.test(name);
  const url = pathOf(form, draft) + (query && `?${query}`);
  return {
    request: { method: form.operation.method, url, headers: headers.filter(isSendable), body },
    missing: missingInputs(form, draft, files, pairs),
    omitted: openOmissions(form, draft, files),
    unplaced: unplacedValues(form, draft),
    refused: headers.filter((header) => !isSendable(header)).map(([name]) => name),
  };
}
