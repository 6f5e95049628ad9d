import { printable } from '../../../core/markup-text.js';
import { asObject, objectOf, entriesOf } from '../../../openapi/json.js';
import { mediaKind } from '../../../openapi/model/media-type.js';
import type { Body, Content, Operation } from '../../../openapi/model/model-types.js';
import { holdsFiles } from '../../../openapi/model/parameters.js';
import { percentDecoded } from '../../../openapi/reference.js';
import { isHeaderName, type Pair } from '../../../openapi/request/api-request.js';
import { fieldEntries, fieldValues, isForm, sendableContents } from '../../../openapi/request/entries.js';
import { escapeComponent } from '../../../openapi/request/escaping.js';
import { cookieText, fillPath, pairsOf, partsOf } from '../../../openapi/request/write-request.js';
import { sampleOf, sampleOfContent, sampleOfParameter } from '../../../openapi/sample/sample.js';
import { sampleText } from '../../../openapi/sample/sample-text.js';
import type { Context } from '../manual/context.js';
import { credentialsOf } from './auth.js';
import { literal, type Variables } from './variables.js';

type Row = Pair & { disabled?: boolean };

const BRACES = { json: '\\u007b', xml: '&#123;', text: undefined };

/** A request that can be sent as it is. An optional parameter is on only if the document has an example of it. */
export function requestOf(operation: Operation, context: Context, all: Variables): object {
  const origin = operation.address?.origin;
  const variables = all.of(origin);
  const { auth, keys } = credentialsOf(operation.security, variables, context.baseUrl);
  const declared = operation.parameters
    .filter(
      (entry) =>
        !keys.some((key) => key.in === entry.in && key.name.toLowerCase() === entry.name.toLowerCase()),
    )
    .flatMap((entry) => {
      const disabled = !entry.required && entry.examples.length + entry.schema.examples.length === 0;
      const brace = entry.in === 'cookie' ? '%7B' : undefined;
      const pairs = pairsOf({ entry, value: sampleOfParameter(entry) });
      return pairs.map((pair) => ({ ...pair, value: literal(pair.value, brace), disabled }));
    });
  const rows: Row[] = [...declared, ...keys];
  const [content] = operation.body ? sendableContents(operation.body) : [];
  const root = variables.root(literal(origin ?? context.baseUrl ?? operation.origin));
  const body = content && bodyOf(operation.body!, content);
  return {
    method: operation.method,
    url: urlOf(operation, root, rows),
    header: headersOf(rows, content),
    body,
    auth,
  };
}

function headersOf(rows: Row[], content?: Content): object[] {
  const cookies = rows.filter((row) => row.in === 'cookie');
  const sent = cookies.filter(({ disabled }) => !disabled);
  const cookie = (sent.length > 0 ? sent : cookies).map((row) =>
    cookieText({ ...row, name: literal(row.name, '%7B') }),
  );
  return [
    // Postman writes the Content-Type of a form itself, with the boundary.
    ...(content && !isForm(content.mediaType)
      ? [{ name: 'Content-Type', value: literal(content.mediaType) }]
      : []),
    ...rows.filter((row) => row.in === 'header' && !(content && /^content-type$/i.test(row.name))),
    ...(cookie.length > 0 ? [{ name: 'Cookie', value: cookie.join('; '), disabled: sent.length === 0 }] : []),
  ].map(asHeader);
}

/** Newman ends on a header that HTTP cannot carry. */
function asHeader({ name, value: text, disabled }: Omit<Row, 'in'>): object {
  const header = { key: literal(name), value: text.replace(/\p{Cc}+/gu, ' '), disabled };
  if (!isHeaderName(name))
    return {
      ...header,
      disabled: true,
      description: 'Switched off, because HTTP allows no header of this name.',
    };
  const value = printable(header.value).replace(/[^ -~]+/g, escapeComponent);
  if (value === header.value) return header;
  return { ...header, value, description: 'Percent-encoded as UTF-8, because a header holds only ASCII.' };
}

/** Postman escapes letters such as 书 by itself, and they are easier to edit as letters. */
const readable = (text: string): string =>
  text.replace(/(%[89A-F][\dA-F])+/g, (run) =>
    /^\p{L}+$/u.test(percentDecoded(run)) ? percentDecoded(run) : run,
  );

function urlOf({ basePath, path, parameters }: Operation, root: string, rows: Row[]): object {
  const variable: object[] = [];
  // Postman's path variables are whole segments, so one that shares its segment is filled in.
  const segments = (basePath + path)
    .split('/')
    .slice(1)
    .map((segment) => {
      const value = readable(fillPath(segment, parameters, rows));
      const key = /^\{([\w-]+)\}$/.exec(segment)?.[1];
      if (key) variable.push({ key, value });
      return key ? `:${key}` : value;
    });
  const query = rows
    .filter((row) => row.in === 'query')
    .map(({ name, value, disabled }) => ({
      key: readable(name ? escapeComponent(name) : value),
      value: name ? readable(value) : null,
      disabled,
    }));
  const search = query
    .flatMap(({ key, value, disabled }) => (disabled ? [] : value === null ? key : `${key}=${value}`))
    .join('&');
  const raw = `${root}/${segments.join('/')}${search && `?${search}`}`;
  return { raw, host: [root], path: segments, query, variable };
}

function bodyOf(body: Body, content: Content): object {
  const kind = mediaKind(content.mediaType);
  if (kind === 'form') return { mode: 'urlencoded', urlencoded: formFields(body, content, false) };
  if (kind === 'multipart') return { mode: 'formdata', formdata: formFields(body, content, true) };
  if (content.schema?.isFile) return { mode: 'file', file: { src: '' } };
  const language = kind === 'json' || kind === 'xml' ? kind : 'text';
  const raw = literal(
    sampleText(content, { direction: 'request', hides: body.hides }) ?? '',
    BRACES[language],
  );
  return { mode: 'raw', raw, options: { raw: { language } } };
}

/** An optional field is on only if the document has an example of it. */
function formFields(body: Body, content: Content, isMultipart: boolean): object[] {
  const view = { direction: 'request', hides: body.hides } as const;
  const sample = asObject(sampleOfContent(content, view));
  const listed = new Map(fieldEntries(content, body).map((entry) => [entry.name, entry]));
  const all = objectOf([
    ...Array.from(listed, ([name, { schema }]) => [name, sampleOf(schema!, view)] as const),
    ...entriesOf(sample),
  ]);
  return fieldValues(content, all).flatMap((given): object[] => {
    const { name } = given.entry;
    const { schema, required = true } = listed.get(name) ?? {};
    const isOwn = content.schema?.properties.some((property) => property.name === name);
    const isGiven =
      content.examples.length > 0 || !isOwn ? Object.hasOwn(sample, name) : schema?.examples.length;
    const disabled = !required && !isGiven;
    if (isMultipart && schema && holdsFiles(schema))
      return [{ key: literal(name), type: 'file', src: [], disabled }];
    return partsOf(given).map(({ name: key, value, contentType }) => ({
      key: literal(key),
      value: literal(value),
      disabled,
      ...(isMultipart && { type: 'text', contentType }),
    }));
  });
}
