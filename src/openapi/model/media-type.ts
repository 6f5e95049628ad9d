import type { Content } from './model-types.js';

export type MediaKind = 'json' | 'xml' | 'form' | 'multipart' | 'text' | 'binary';

export const JSON_TYPE = 'application/json';
export const FORM_TYPE = 'application/x-www-form-urlencoded';
export const MULTIPART_TYPE = 'multipart/form-data';
export const BINARY_TYPE = 'application/octet-stream';

const KINDS: [MediaKind, RegExp][] = [
  ['json', /[/+]json$/],
  ['multipart', /^multipart\//],
  ['form', /^application\/x-www-form-urlencoded$/],
  ['xml', /[/+]xml$/],
  ['text', /^text\/|yaml$|ndjson$|jsonl$|javascript$|graphql$/],
];

/** Without its parameters, in lower case. */
export const essenceOf = (mediaType: string): string =>
  mediaType
    .replace(/[;,].*/s, '')
    .trim()
    .toLowerCase();

export function mediaKind(mediaType: string): MediaKind {
  const essence = essenceOf(mediaType);
  return KINDS.find(([, pattern]) => pattern.test(essence))?.[0] ?? 'binary';
}

/** The content's media type, or for a range, the type in it that a Spring service most likely means. */
export function sendableMediaType({ mediaType, schema }: Content): string {
  if (!mediaType.includes('*')) return mediaType;
  if (mediaType.startsWith('text/')) return 'text/plain';
  if (mediaType.startsWith('multipart/')) return MULTIPART_TYPE;
  return schema?.isFile || !/^(\*|application)\//.test(mediaType) ? BINARY_TYPE : JSON_TYPE;
}

/** The one to show first: JSON if it is offered. */
export function preferredContent(contents: Content[]): Content | undefined {
  return contents.find((content) => mediaKind(sendableMediaType(content)) === 'json') ?? contents[0];
}
