import { isUnder } from '../proxy/request-path.js';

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
