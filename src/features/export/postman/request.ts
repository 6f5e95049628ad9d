import { printable } from '../../../core/markup-text.js';
import { asObject, entriesOf, member, objectOf } from '../../../openapi/json.js';
import { mediaKind, sendableMediaType } from '../../../openapi/model/media-type.js';
import type { Body, Content, Operation, Parameter } from '../../../openapi/model/model-types.js';
import { holdsFiles } from '../../../openapi/model/parameters.js';
import { percentDecoded } from '../../../openapi/reference.js';
import { isHeaderName, type Pair } from '../../../openapi/request/api-request.js';
import { escapeComponent } from '../../../openapi/request/escaping.js';
import { fieldEntries, fieldValues, isForm, sendableContents } from '../../../openapi/request/form-fields.js';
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
  const isKey = ({ in: location, name }: Parameter): boolean =>
    keys.some((key) => key.in === location && key.name.toLowerCase() === name.toLowerCase());
  const rows = [...operation.parameters.filter((each) => !isKey(each)).flatMap(rowsOf), ...keys];
  const [content] = operation.body ? sendableContents(operation.body) : [];
  const root = variables.root(literal(origin ?? context.baseUrl ?? operation.origin));
  const [url, body] = [urlOf(operation, root, rows), content && bodyOf(operation.body!, content)];
  const header = headersOf(rows, content && sendableMediaType(content));
  return { method: operation.method, url, header, body, auth };
}

function rowsOf(entry: Parameter): Row[] {
  const disabled = !entry.required && entry.examples.length + entry.schema.examples.length === 0;
  const brace = entry.in === 'cookie' ? '%7B' : undefined;
  const pairs = pairsOf({ entry, value: sampleOfParameter(entry) });
  return pairs.map((pair) => ({ ...pair, value: literal(pair.value, brace), disabled }));
}

function headersOf(rows: Row[], bodyType?: string): object[] {
  const cookies = rows.filter((row) => row.in === 'cookie');
  const sent = cookies.filter(({ disabled }) => !disabled);
  const cookie = (sent.length > 0 ? sent : cookies).map((row) =>
    cookieText({ ...row, name: literal(row.name, '%7B') }),
  );
  return [
    // Postman writes the Content-Type of a form itself, with the boundary.
    ...(bodyType && !isForm(bodyType) ? [{ name: 'Content-Type', value: literal(bodyType) }] : []),
    ...rows.filter((row) => row.in === 'header' && !(bodyType && /^content-type$/i.test(row.name))),
    ...(cookie.length > 0 ? [{ name: 'Cookie', value: cookie.join('; '), disabled: sent.length === 0 }] : []),
  ].map(asHeader);
}

/** Newman ends on a header that HTTP cannot carry. */
function asHeader({ name, value: text, disabled }: Omit<Row, 'in'>): object {
  const header = { key: literal(name), value: text.replace(/\p{Cc}+/gu, ' '), disabled };
  const description = 'Switched off, because HTTP allows no header of this name.';
  if (!isHeaderName(name)) return { ...header, disabled: true, description };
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
  const kind = mediaKind(sendableMediaType(content));
  if (kind === 'form') return { mode: 'urlencoded', urlencoded: formFields(body, content, false) };
  if (kind === 'multipart') return { mode: 'formdata', formdata: formFields(body, content, true) };
  if (content.schema?.isFile) return { mode: 'file', file: { src: '' } };
  const language = kind === 'json' || kind === 'xml' ? kind : 'text';
  const text = sampleText(content, { direction: 'request', hides: body.hides }) ?? '';
  return { mode: 'raw', raw: literal(text, BRACES[language]), options: { raw: { language } } };
}

/** An optional field is on only if the document has an example of it. */
function formFields(body: Body, content: Content, isMultipart: boolean): object[] {
  const view = { direction: 'request', hides: body.hides } as const;
  const sample = asObject(sampleOfContent(content, view));
  const listed = new Map(fieldEntries(content, body).map((entry) => [entry.name, entry]));
  const all = objectOf([
    ...Array.from(
      listed,
      ([name, { schema }]) => [name, member(sample, name) ?? sampleOf(schema!, view)] as const,
    ),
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
