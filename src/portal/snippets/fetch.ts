import { MULTIPART_TYPE } from '../../openapi/model/media-type.js';
import { byteString, isMultipart, type ApiRequest, type Part } from '../try/request/api-request.js';
import { encodeMultipart, partType } from '../try/request/multipart.js';
import { listed, quoted, spanning, unicodeEscape } from './literals.js';

function source(content: string | File, type?: string): string {
  const options = type ? `, { type: ${quoted(type)} }` : '';
  if (typeof content !== 'string') return `await openAsBlob(${quoted(content.name)}${options})`;
  const isPlain = !/["\n]/.test(content) || content.includes('\r');
  const literal = isPlain ? quoted(content) : `\`${spanning(content).replace(/`|\$\{/g, '\\$&')}\``;
  return type ? `new Blob([${literal}]${options})` : literal;
}

function appendLine(part: Part): string {
  const { name, value } = part;
  // Without a name of its own, a Blob would go as a file called "blob".
  const fileName = typeof value === 'string' ? partType(part) && '""' : quoted(value.name);
  return `form.append(${[quoted(name), source(value, partType(part)), fileName].filter(Boolean).join(', ')});`;
}

/** For Node 20 and later, and for browsers unless it reads a file. */
export function fetchSnippet({ method, headers, body }: ApiRequest, url: string): string {
  const before: string[] = [];
  const fields = headers.map(
    ([name, value]) => `${quoted(name)}: ${quoted(byteString(value)).replace(/[^ -~]/g, unicodeEscape)}`,
  );
  let content: string | undefined;
  if (body !== undefined && (method === 'GET' || method === 'HEAD')) {
    before.push(`// fetch cannot send a body with ${method}, so it is left out. curl, Java and Python can.`);
  } else if (!isMultipart(body)) {
    content = body === undefined ? undefined : source(body);
  } else if (body.mediaType === MULTIPART_TYPE) {
    before.push('const form = new FormData();', ...body.parts.map(appendLine), '');
    content = 'form';
  } else {
    const { contentType, pieces } = encodeMultipart(body);
    fields.push(`"Content-Type": ${quoted(contentType)}`);
    content = listed(
      'new Blob([',
      pieces.map((piece) => source(piece)),
      '])',
      '  ',
      '  ',
    );
  }
  const options = [
    method !== 'GET' && `method: ${quoted(method)}`,
    fields.length > 0 && listed('headers: {', fields, '}', '  ', '  '),
    content !== undefined && `body: ${content}`,
  ].filter((option) => option !== false);
  const contents = isMultipart(body) ? body.parts.map(({ value }) => value) : [body];
  return [
    ...(contents.some((each) => typeof each === 'object')
      ? ['import { openAsBlob } from "node:fs";', '']
      : []),
    ...before,
    `const response = await fetch(${quoted(url)}${options.length > 0 ? listed(', {', options, '}', '', '  ') : ''});`,
    'console.log(await response.text());',
  ].join('\n');
}
