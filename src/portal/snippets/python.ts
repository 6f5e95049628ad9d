import { MULTIPART_TYPE } from '../../openapi/model/media-type.js';
import { isMultipart, type ApiRequest, type Part } from '../try/request/api-request.js';
import { encodeMultipart, partType } from '../try/request/multipart.js';
import { isAscii, listed, quoted, spanning } from './literals.js';

function literal(text: string): string {
  if (!/["\n]/.test(text) || text.includes('\r')) return quoted(text);
  const quote = text.includes('\n') ? "'''" : "'";
  return quote + spanning(text).replaceAll("'", "\\'") + quote;
}

const opened = ({ name }: File): string => `open(${quoted(name)}, "rb")`;

const block = (open: string, items: string[], close: string): string =>
  listed(open, items, close, '    ', '    ');

function partTuple(part: Part): string {
  const { name, value } = part;
  const type = partType(part);
  const content = typeof value === 'string' ? ['None', literal(value)] : [quoted(value.name), opened(value)];
  return `(${quoted(name)}, (${[...content, ...(type ? [quoted(type)] : [])].join(', ')}))`;
}

/** For the `requests` package. Text is encoded here, because it would otherwise go as Latin-1. */
export function pythonSnippet({ method, headers, body }: ApiRequest, url: string): string {
  const fields = headers.map(
    ([name, value]) => `${quoted(name)}: ${quoted(value)}${isAscii(value) ? '' : '.encode()'}`,
  );
  const options: string[] = [];
  if (typeof body === 'string') {
    options.push(`data=${literal(body)}.encode()`);
  } else if (!isMultipart(body)) {
    if (body) options.push(`data=${opened(body)}`);
  } else if (body.mediaType === MULTIPART_TYPE) {
    options.push(block('files=[', body.parts.map(partTuple), ']'));
  } else {
    const { contentType, pieces } = encodeMultipart(body);
    const bytes = pieces.map((piece) =>
      typeof piece === 'string' ? `${literal(piece)}.encode()` : `${opened(piece)}.read()`,
    );
    fields.push(`"Content-Type": ${quoted(contentType)}`);
    options.push(block('data=b"".join([', bytes, '])'));
  }
  const items = [
    quoted(method),
    quoted(url),
    ...(fields.length > 0 ? [block('headers={', fields, '}')] : []),
    ...options,
  ];
  return [
    'import requests',
    '',
    listed('response = requests.request(', items, ')', '', '    '),
    'print(response.text)',
  ].join('\n');
}
