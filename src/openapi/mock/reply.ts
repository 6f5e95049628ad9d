import { responseFor } from '../drift/check-call.js';
import { parseJson, stringifyJson, type Json } from '../json.js';
import { mediaKind, preferredContent, sendableMediaType } from '../model/media-type.js';
import type { ApiModel, Content, Header, Operation, Response } from '../model/model-types.js';
import { parameterText } from '../model/parameter-style.js';
import { bodyText } from '../sample/sample-text.js';
import { generateValue, isValidReply, type MockOptions } from './generate.js';
import type { MockLanguage } from './plausible.js';
import { Validator, type Rules } from './validate.js';

/** From `Prefer: code=404, example=NAME`, as in Prism, and from `Accept`. */
export interface Preference {
  code?: number;
  example?: string;
  accept?: string;
}

export interface MockReply {
  status: number;
  /** Values are ASCII. */
  headers: Record<string, string>;
  body?: string;
}

/** The document has no reply of the kind that was asked for. The message says which it has. */
export class NoSuchReplyError extends Error {}

/** Chinese if the document speaks it to its readers. */
export function languageOf({ info, operations }: ApiModel): MockLanguage {
  const texts = [info.title, ...operations.flatMap(({ summary, tags }) => [summary, ...tags])];
  return texts.some((text) => /\p{Script=Han}/u.test(text ?? '')) ? 'zh' : 'en';
}

/** An operation's reply: the first of its examples that fits the schema, or else a value made from the schema. */
export function mockReply(
  operation: Operation,
  preference: Preference,
  { language, matches }: Pick<MockOptions, 'language'> & Pick<Rules, 'matches'>,
): MockReply {
  const validator = new Validator({ direction: 'response', isExact: true, matches });
  const options = { language, validator, seed: operation.operationId ?? operation.key };
  const { status, response } = chooseResponse(operation, preference);
  const headers = Object.fromEntries(
    (response?.headers ?? []).flatMap((header) => headerOf(header, options)),
  );
  const content = chooseContent(response?.contents ?? [], preference);
  if (
    preference.example !== undefined &&
    !content?.examples.some(({ name }) => name === preference.example)
  ) {
    const names = operation.responses.flatMap(({ contents }) =>
      contents.flatMap(({ examples }) => examples.map(({ name }) => name)),
    );
    throw new NoSuchReplyError(
      `The response ${status} has no example "${preference.example}". The operation's examples are: ${[...new Set(names)].join(', ') || 'none'}.`,
    );
  }
  if (!content || status === 204 || status === 304) return { status, headers };
  const mediaType = sendableMediaType(content).replace(/[^ -~]/g, '');
  const isText = mediaKind(mediaType) === 'text' || mediaKind(mediaType) === 'xml';
  const type = isText && !/charset/i.test(mediaType) ? `${mediaType}; charset=utf-8` : mediaType;
  return {
    status,
    headers: { ...headers, 'Content-Type': type },
    body: bodyOf(content, preference, options),
  };
}

const statusOf = ({ status }: Response): number =>
  /^[2-5](\d\d|XX)$/i.test(status) ? Number(status.replace(/X/gi, '0')) : status === 'default' ? 200 : NaN;

function chooseResponse(
  operation: Operation,
  { code, example }: Preference,
): { status: number; response?: Response } {
  const { responses } = operation;
  if (code !== undefined) {
    const response = code >= 200 && code <= 599 ? responseFor(operation, code) : undefined;
    if (response) return { status: code, response };
    throw new NoSuchReplyError(
      `The operation has no response ${code}. Its responses are: ${responses.map(({ status }) => status).join(', ') || 'none'}.`,
    );
  }
  const sorted = responses
    .filter(statusOf)
    .sort(
      (a, b) =>
        Number(!a.status.startsWith('2')) - Number(!b.status.startsWith('2')) || statusOf(a) - statusOf(b),
    );
  const named = sorted.find(({ contents }) =>
    contents.some(({ examples }) => examples.some(({ name }) => name === example)),
  );
  const response = named ?? sorted[0];
  return { status: response ? statusOf(response) : 200, response };
}

function chooseContent(contents: Content[], { accept = '', example }: Preference): Content | undefined {
  const named = contents.filter(({ examples }) => examples.some(({ name }) => name === example));
  const offered = named.length > 0 ? named : contents;
  const accepted = offered.filter((content) =>
    accept.toLowerCase().includes(sendableMediaType(content).replace(/;.*/s, '').toLowerCase()),
  );
  return preferredContent(accepted.length > 0 ? accepted : offered);
}

function bodyOf(content: Content, { example }: Preference, options: MockOptions): string {
  const { schema, examples } = content;
  const isJson = mediaKind(sendableMediaType(content)) === 'json';
  // An annotation can only give a JSON example as text.
  const values = examples.map(({ value }) => (isJson && schema?.type !== 'string' ? parsed(value) : value));
  const chosen =
    example === undefined
      ? values.find((value) => !schema || !isJson || isValidReply(schema, value, options))
      : values[examples.findIndex(({ name }) => name === example)];
  if (chosen === undefined && schema?.isFile) return 'This is a mock file.\n';
  const value = chosen !== undefined ? chosen : schema ? generateValue(schema, options) : isJson ? {} : '';
  return isJson ? stringifyJson(value) : (bodyText(content, value) ?? '');
}

function parsed(value: Json): Json {
  try {
    return typeof value === 'string' ? parseJson(value) : value;
  } catch {
    return value;
  }
}

/** These would act on the hub's own origin or connection. */
const NOT_MOCKED =
  /^(content-(length|type|encoding|security-policy)|transfer-encoding|connection|keep-alive|upgrade|trailer|set-cookie|clear-site-data|strict-transport-security|www-authenticate|refresh|access-control-.*|x-content-type-options)$/i;

function headerOf({ name, schema, examples }: Header, options: MockOptions): [string, string][] {
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name) || NOT_MOCKED.test(name)) return [];
  const value = examples[0]?.value ?? generateValue(schema, { ...options, language: 'en' }, name);
  const text = parameterText(name, value, { style: 'simple', explode: false });
  return [[name, text.replace(/\p{Cs}/gu, '').replace(/[^ -~]+/g, encodeURIComponent)]];
}
