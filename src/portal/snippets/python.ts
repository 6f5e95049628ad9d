import { MULTIPART_TYPE } from '../../openapi/model/media-type.js';
import { isMultipart, type ApiRequest, type Part } from '../../openapi/request/api-request.js';
import { partType, piecesOf } from '../../openapi/request/multipart.js';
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
export function pythonSnippet(request: ApiRequest, url: string): string {
  const { method, body, followsRedirects } = request;
  const isFormData = isMultipart(body) && body.mediaType === MULTIPART_TYPE;
  const { headers, pieces = [] } = piecesOf(isFormData ? { ...request, body: undefined } : request);
  const fields = headers.map(
    ([name, value]) => `${quoted(name)}: ${quoted(value)}${isAscii(value) ? '' : '.encode()'}`,
  );
  const bytes = pieces.map((piece) =>
    typeof piece === 'string' ? `${literal(piece)}.encode()` : `${opened(piece)}.read()`,
  );
  const items = [
    quoted(method),
    quoted(url),
    fields.length > 0 && block('headers={', fields, '}'),
    isFormData && block('files=[', body.parts.map(partTuple), ']'),
    bytes.length > 0 && `data=${bytes.length > 1 ? block('b"".join([', bytes, '])') : bytes[0]}`,
    !followsRedirects && 'allow_redirects=False',
  ].filter((item) => item !== false);
  return [
    'import requests',
    '',
    listed('response = requests.request(', items, ')', '', '    '),
    'print(response.text)',
  ].join('\n');
}
