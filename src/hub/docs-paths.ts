import type { DocsSettings } from '../config/settings/docs.js';
import { spellingsOf } from '../core/paths.js';

/** What springfox, springdoc, Knife4j and their like serve, below any prefix. */
const usualPath =
  /\/(?:v[23]\/api-docs|api-docs(?:[./]|$)|doc\.html|swagger-(?:resources|ui)|(?:swagger|openapi)\.(?:json|ya?ml))/;

/** The documents among them, as against the pages and lists that lead to those. The script embeds one. */
export const usualDocumentPath =
  /\/(?:api-docs(?:[./]|$)(?!swagger-config$)|(?:swagger|openapi)\.(?:json|ya?ml)|swagger-ui-init\.js)/;

/** Tells whether one of `spellingsOf(path)` is a service's documentation, in a usual place or a configured one. */
export function docsPathTest({ services, listed }: DocsSettings): (spelling: string) => boolean {
  const configured = [
    ...Object.values(services).flatMap(({ docsPath, url }) => [docsPath, url]),
    ...listed.map(({ url }) => url),
  ];
  const tails = configured
    .map((url) => url?.replace(/^\w+:\/\/[^/]*|\?.*/g, '').replace(/^\.?\/*|\/+$/g, ''))
    .flatMap((tail) => (tail ? spellingsOf(`/${tail}`) : []));
  const endsIn = (spelling: string, tail: string): boolean => {
    const start = spelling.lastIndexOf(tail);
    return start >= 0 && /^(\.\w*)?\/?$/.test(spelling.slice(start + tail.length));
  };
  return (spelling) => usualPath.test(spelling) || tails.some((tail) => endsIn(spelling, tail));
}
