import { MULTIPART_TYPE } from '../../openapi/model/media-type.js';
import { byteString, isMultipart, type ApiRequest, type Part } from '../../openapi/request/api-request.js';
import { filesOf, partType, piecesOf } from '../../openapi/request/multipart.js';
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
export function fetchSnippet(request: ApiRequest, url: string): string {
  const { method, body, followsRedirects } = request;
  const isFormData = isMultipart(body) && body.mediaType === MULTIPART_TYPE;
  const { headers, pieces = [] } = piecesOf(isFormData ? { ...request, body: undefined } : request);
  const before = filesOf(request).length > 0 ? ['import { openAsBlob } from "node:fs";', ''] : [];
  const fields = headers.map(
    ([name, value]) => `${quoted(name)}: ${quoted(byteString(value)).replace(/[^ -~]/g, unicodeEscape)}`,
  );
  let content: string | undefined;
  if (body !== undefined && (method === 'GET' || method === 'HEAD')) {
    before.push(`// fetch cannot send a body with ${method}, so it is left out. curl, Java and Python can.`);
  } else if (isFormData) {
    before.push('const form = new FormData();', ...body.parts.map(appendLine), '');
    content = 'form';
  } else {
    const sources = pieces.map((piece) => source(piece));
    content = sources.length > 1 ? listed('new Blob([', sources, '])', '  ', '  ') : sources[0];
  }
  const options = [
    method !== 'GET' && `method: ${quoted(method)}`,
    fields.length > 0 && listed('headers: {', fields, '}', '  ', '  '),
    !followsRedirects && 'redirect: "manual"',
    content !== undefined && `body: ${content}`,
  ].filter((option) => option !== false);
  return [
    ...before,
    `const response = await fetch(${quoted(url)}${options.length > 0 ? listed(', {', options, '}', '', '  ') : ''});`,
    'console.log(await response.text());',
  ].join('\n');
}
