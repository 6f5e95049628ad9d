import { isMultipart, type ApiRequest, type NamedText, type Part } from './api-request.js';
import { escaping } from './escaping.js';

/** As browsers write names, in the HTML standard's form encoding. */
const escapeName = escaping(/["\r\n]/g);

export const partType = ({ contentType }: Part): string | undefined => contentType?.replace(/[^ -~]/g, '');

function headOf(part: Part): string {
  const { name, value } = part;
  const fileName = typeof value === 'string' ? '' : `; filename="${escapeName(value.name)}"`;
  const type = partType(part) ? `Content-Type: ${partType(part)}\r\n` : '';
  return `Content-Disposition: form-data; name="${escapeName(name)}"${fileName}\r\n${type}\r\n`;
}

const boundary = `gatefold-${Math.random().toString(36).slice(2)}${Date.now().toString(36)}`;

/** Any body as texts and files in turn, with all headers. `FormData` would not do: it cannot give a text part a type. */
export function piecesOf({ headers, body }: ApiRequest): {
  headers: NamedText[];
  pieces?: (string | File)[];
} {
  if (!isMultipart(body)) return { headers, pieces: body === undefined ? undefined : [body] };
  const pieces = body.parts.flatMap((part, index) => [
    `${index > 0 ? '\r\n' : ''}--${boundary}\r\n${headOf(part)}`,
    part.value,
  ]);
  return {
    headers: [...headers, ['Content-Type', `${body.mediaType}; boundary=${boundary}`]],
    pieces: [...pieces, `\r\n--${boundary}--\r\n`],
  };
}

export const filesOf = (request: ApiRequest): File[] =>
  (piecesOf(request).pieces ?? []).filter((piece) => typeof piece !== 'string');
