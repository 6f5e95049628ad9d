export type NamedText = [name: string, value: string];

export interface Part {
  name: string;
  value: string | File;
  /** Plain fields have none. */
  contentType?: string;
}

export interface Multipart {
  mediaType: string;
  parts: Part[];
}

/** A request that is ready to go. Send, every snippet and an agent's call are written from it. */
export interface ApiRequest {
  method: string;
  /** The path and query from the gateway's root or the operation's own host, percent-encoded. */
  url: string;
  /** With Content-Type, unless the body is multipart. */
  headers: NamedText[];
  body?: string | File | Multipart;
  followsRedirects?: boolean;
}

/** A value, and where it goes. */
export interface Pair {
  in: 'path' | 'header' | 'query' | 'cookie' | 'form';
  name: string;
  value: string;
}

export const isMultipart = (body: ApiRequest['body']): body is Multipart =>
  typeof body === 'object' && 'parts' in body;

/** Equal for values that would take each other's place in a request. */
export const placeOf = (location: string, name: string): string =>
  `${location}:${location === 'header' ? name.toLowerCase() : name}`;

export const isHeaderName = (name: string): boolean => /^[\w!#$%&'*+.^`|~-]+$/.test(name);

/** The UTF-8 of a text, one character for each byte, which is how `Headers` and `btoa` take bytes. */
export const byteString = (text: string): string =>
  Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');

export const basicToken = (username: string, password: string): string =>
  btoa(byteString(`${username}:${password}`));
