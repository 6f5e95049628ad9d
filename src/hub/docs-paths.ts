import type { DocsSettings } from '../config/settings/docs.js';
import { canonicalPath, isOddlySpelled } from '../proxy/request-path.js';

/** What springfox, springdoc, Knife4j and their like serve, below any prefix. */
const usualPath =
  /\/(?:v[23]\/api-docs|api-docs(?:[./]|$)|doc\.html|swagger-(?:resources|ui)|(?:swagger|openapi)\.(?:json|ya?ml))/;

const maxDecodings = 3;

/**
 * Every way in which some server may read a path. Servers variously ignore case, `;parameters`, doubled
 * slashes and spaces around a segment, and each proxy on the way may decode once more.
 */
export function readingsOf(path: string): string[] {
  const readings = [path];
  for (let last = path; isOddlySpelled(last) && readings.length <= maxDecodings;) {
    readings.push((last = canonicalPath(last)));
  }
  return readings.map((reading) => reading.replace(/[\s\p{Cc}]/gu, '').toLowerCase());
}

/** Tells whether one of `readingsOf(path)` is a service's documentation, in a usual place or a configured one. */
export function docsPathTest({ services, listed }: DocsSettings): (reading: string) => boolean {
  const configured = [
    ...Object.values(services).flatMap(({ docsPath, url }) => [docsPath, url]),
    ...listed.map(({ url }) => url),
  ];
  const tails = configured
    .map((url) => url?.replace(/^\w+:\/\/[^/]*|\?.*/g, '').replace(/^\.?\/*|\/+$/g, ''))
    .flatMap((tail) => (tail ? readingsOf(`/${tail}`) : []));
  const endsIn = (reading: string, tail: string): boolean => {
    const start = reading.lastIndexOf(tail);
    return start >= 0 && /^(\.\w*)?\/?$/.test(reading.slice(start + tail.length));
  };
  return (reading) => usualPath.test(reading) || tails.some((tail) => endsIn(reading, tail));
}
