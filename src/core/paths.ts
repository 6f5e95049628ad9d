const escapes = /(?:%[0-9a-f]{2})+/gi;
const oddSpelling = /[%;\\]|\/\//;
const dotSegment = /\/\.\.?(?:\/|$)/;

/** Decodes percent-escapes as UTF-8. Unlike `decodeURIComponent`, it never throws. */
export function percentDecode(text: string): string {
  if (!text.includes('%')) return text;
  return text.replace(escapes, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

/** Escapes, as UTF-8, every character that `unsafe` (a global pattern) matches. */
export function percentEncode(text: string, unsafe: RegExp): string {
  return text.replace(unsafe, (run) => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'));
}

/** Escapes what RFC 3986 does not allow in a path. */
export const encodePath = (text: string): string => percentEncode(text, /[^\w\-.~!$&'()*+,;=:@/]+/g);

/** Like `encodePath`, for text that may be encoded already. */
export const encodeRawPath = (text: string): string => percentEncode(text, /[^\x21-\x7e]+/g);

/** By whole segments: `/shop-ms` is not under `/shop`. */
export const isUnder = (path: string, prefix: string): boolean =>
  path.startsWith(prefix) && (path.length === prefix.length || path[prefix.length] === '/');

/** Whether some server may read this path differently from the route table. */
export const isOddlySpelled = (path: string): boolean => oddSpelling.test(path);

/** The path as the laxest server would read it: decoded, without `;parameters`, and with `\` and `//` as `/`. */
export function canonicalPath(path: string): string {
  if (!isOddlySpelled(path)) return path;
  return percentDecode(path.replace(/;[^/]*/g, ''))
    .replaceAll('\\', '/')
    .replace(/;[^/]*/g, '')
    .replace(/\/{2,}/g, '/');
}

/** Whether any reading of the path has a `.` or `..` segment. */
export function hasDotSegment(path: string): boolean {
  if (dotSegment.test(canonicalPath(path))) return true;
  // A server that knows nothing of `;parameters` also sees what is encoded behind one.
  return path.includes(';') && dotSegment.test(percentDecode(path).replaceAll('\\', '/'));
}

/**
 * Joins with exactly one slash between parts and one in front. A trailing slash on the last part
 * stays, and no parts at all give `/`.
 */
export function joinPath(...parts: string[]): string {
  const trimmed = parts.map((part) => part.replace(/^\/+|(?<!\/)\/+$/g, '')).filter((part) => part !== '');
  const slash = trimmed.length > 0 && parts.at(-1)?.endsWith('/') ? '/' : '';
  return `/${trimmed.join('/')}${slash}`;
}

/** A prefix and what is left as each segment is taken off its front: `/a/b`, `/b` and the empty one. */
export const tailsOf = (prefix: string): string[] =>
  Array.from(`${prefix}/`.matchAll(/\//g), ({ index }) => prefix.slice(index));

/** Empty, or segments that each have one slash in front: `a//b/` becomes `/a/b`. */
export function asPrefix(...parts: string[]): string {
  const segments = parts.flatMap((part) => part.split('/')).filter((segment) => segment !== '');
  return segments.map((segment) => `/${segment}`).join('');
}

/** What follows the prefix, or the whole path if it is not under it. */
export function below(path: string, prefix: string): string {
  return isUnder(path, prefix) ? path.slice(prefix.length) : path;
}

/** What stands in front of `tail`, if the path ends with it. */
export function before(path: string, tail: string): string | undefined {
  return path.endsWith(tail) ? path.slice(0, path.length - tail.length) : undefined;
}

export const unsafeInUrl = /[^\w\-.~!$&'()*+,;=:@/?%]+/g;

/** Escapes what cannot stand in a URL. Escapes that are already there stay as they are. */
export function escapeUrl(url: string): string {
  return url.replace(unsafeInUrl, (run) => encodeURIComponent(Buffer.from(run).toString()));
}

export function splitUrl(url: string): [path: string, query: string] {
  const mark = url.indexOf('?');
  return mark < 0 ? [url, ''] : [url.slice(0, mark), url.slice(mark)];
}

const maxDecodings = 3;

/**
 * Every way in which some server may understand a path, in lower case. Servers variously ignore case, `;parameters`,
 * doubled slashes and spaces around a segment, and each proxy on the way may decode once more.
 */
export function spellingsOf(path: string): string[] {
  const spellings = [path];
  for (let last = path; isOddlySpelled(last) && spellings.length <= maxDecodings;) {
    spellings.push((last = canonicalPath(last)));
  }
  return spellings.map((spelling) => spelling.replace(/[\s\p{Cc}]/gu, '').toLowerCase());
}
