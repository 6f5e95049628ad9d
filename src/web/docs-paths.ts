import { faultIn } from '../catalog/hiding.js';
import { javaRegex } from '../config/java-regex.js';
import type { Problem } from '../config/problem.js';
import { hasLogin, type DocsSettings } from '../config/settings/docs.js';
import { messageOf } from '../core/errors.js';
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

/** The further paths that need the login, from `knife4j.gateway.basic.include`. */
export function guardedPatterns({ guardedPaths }: DocsSettings, problems: Problem[]): RegExp[] {
  const report = (severity: Problem['severity'], code: string, message: string): void =>
    void problems.push({ severity, code, message: `knife4j.gateway.basic.include: ${message}` });
  return guardedPaths.flatMap((source) => {
    try {
      return javaRegex(`(?i)${source}`, { whole: true, warn: (code, text) => report('warning', code, text) });
    } catch (error) {
      report('error', 'invalid-value', `${messageOf(error)}.`);
      return [];
    }
  });
}

/** A pattern that matches nothing by mistake would hide nothing. One that cannot be compiled hides everything. */
export function checkDocsPatterns(docs: DocsSettings, problems: Problem[]): void {
  const check = (key: string, patterns: string[], severity: Problem['severity']): void => {
    for (const fault of patterns.flatMap((pattern) => faultIn(pattern) ?? [])) {
      problems.push({ severity, code: 'invalid-value', message: `gatefold.docs.${key}: ${fault}.` });
    }
  };
  check('exclude-paths', docs.excludePaths, 'warning');
  for (const [id, each] of Object.entries(docs.services))
    check(`services.${id}.exclude-paths`, each.excludePaths, 'warning');
  for (const [name, { include, exclude }] of Object.entries(docs.audiences)) {
    check(`audiences.${name}.include.paths`, include.paths, 'error');
    check(`audiences.${name}.exclude.paths`, exclude.paths, 'error');
  }
  if (hasLogin(docs) || !docs.enabled) guardedPatterns(docs, problems);
}
