import { PathPattern } from '../../../config/patterns/path-pattern.js';
import { splitPattern } from '../../../config/patterns/segment-pattern.js';
import { reportTo, type Problem } from '../../../config/problem.js';
import type { AccessRule } from '../../../config/settings/security.js';
import { messageOf } from '../../../core/errors.js';
import { canonicalPath, encodePath, hasDotSegment, isOddlySpelled } from '../../../core/paths.js';
import { GatewayError } from '../../proxy/gateway-error.js';
import type { Caller } from './caller.js';

interface CompiledRule {
  rule: AccessRule;
  /** As Spring Security matches. */
  exact: PathPattern[];
  /** For paths that have been through `loosen`. */
  loose: PathPattern[];
}

const needsToken: AccessRule = { paths: ['/**'], access: 'authenticated' };

/** Each proxy on the way to a service may decode the path once more. */
const maxDecodings = 3;

const withoutFinalSlash = (path: string): string =>
  path.length > 1 && path.endsWith('/') ? path.slice(0, -1) : path;

/** Express and ASP.NET ignore case and a final slash, and older Spring the spaces around a segment. */
const loosen = (path: string): string => withoutFinalSlash(path.replace(/[\s\p{Cc}]/gu, '').toLowerCase());

function loosePattern(pattern: string): string {
  const segments = splitPattern(pattern, '/').map((segment) =>
    segment.replace(/\{(?:\\.|[^{}\\]|\{[^{}]*\})*\}|[^{]+/g, (part) =>
      part.startsWith('{') ? part.replace(':', ':(?i)') : loosen(part),
    ),
  );
  return withoutFinalSlash(segments.join('/'));
}

/** The raw paths, loosened, that servers may take this one for. */
function looseReadings(path: string): string[] {
  if (!isOddlySpelled(path)) return [loosen(path)];
  const readings: string[] = [];
  for (let last = path; isOddlySpelled(last) && readings.length < maxDecodings;) {
    last = canonicalPath(last);
    readings.push(encodePath(loosen(last).replace(/\/{2,}/g, '/')));
  }
  if (readings.some(hasDotSegment)) throw new GatewayError(400, 'The path has a dot segment');
  return readings;
}

const takesMethod = ({ methods }: AccessRule, method: string): boolean =>
  methods === undefined || (methods as string[]).includes(method);

export function allows({ access, roles, scopes }: AccessRule, caller: Caller | undefined): boolean {
  if (access !== 'authenticated') return access === 'permit';
  return (
    caller !== undefined &&
    (roles?.some((role) => caller.roles.has(role)) ?? true) &&
    (scopes?.some((scope) => caller.scopes.has(scope)) ?? true)
  );
}

/** `gatefold.security.rules`, compiled. Paths that are asked about have the base path. */
export class AccessRules {
  readonly #rules: CompiledRule[];

  constructor(rules: readonly AccessRule[], basePath: string, problems: Problem[] = []) {
    this.#rules = rules.flatMap((rule) => {
      const report = reportTo(problems, rule.origin, 'gatefold.security.rules');
      try {
        const exact = rule.paths.map((path) => new PathPattern(basePath + path, false, report.warn));
        return {
          rule,
          exact,
          loose: exact.map(({ source }) => new PathPattern(loosePattern(source), false)),
        };
      } catch (error) {
        report.error('invalid-value', `${messageOf(error)}.`);
        return [];
      }
    });
    this.#warnOfHiddenRules(problems);
  }

  /**
   * The first rule that matches, for each way in which a service may read the request. All of them
   * must allow it, so no spelling gets more than the plain one.
   */
  rulesFor(method: string, path: string): AccessRule[] {
    const rules = [this.#first(method, path, 'exact')];
    for (const reading of looseReadings(path)) {
      rules.push(this.#first(method, reading, 'loose'));
      // Servers answer HEAD with their code for GET.
      if (method === 'HEAD') rules.push(this.#first('GET', reading, 'loose'));
    }
    return rules;
  }

  /** The rule for the paths of a template, and whether an earlier rule takes some of them. */
  ruleForAll(method: string, template: PathPattern): { rule: AccessRule; varies: boolean } {
    let varies = false;
    for (const { rule, exact } of this.#rules) {
      if (!takesMethod(rule, method)) continue;
      if (exact.some((pattern) => pattern.covers(template))) return { rule, varies };
      varies ||= exact.some((pattern) => pattern.mayOverlap(template));
    }
    return { rule: needsToken, varies };
  }

  #first(method: string, path: string, kind: 'exact' | 'loose'): AccessRule {
    for (const compiled of this.#rules) {
      if (takesMethod(compiled.rule, method) && compiled[kind].some((pattern) => pattern.match(path)))
        return compiled.rule;
    }
    return needsToken;
  }

  #warnOfHiddenRules(problems: Problem[]): void {
    for (const [index, { rule, exact }] of this.#rules.entries()) {
      const earlier = this.#rules
        .slice(0, index)
        .filter(
          (other) => rule.methods?.every((method) => takesMethod(other.rule, method)) ?? !other.rule.methods,
        )
        .flatMap((other) => other.exact);
      for (const pattern of exact) {
        const hider = earlier.find((other) => other.covers(pattern));
        if (!hider) continue;
        const message = `gatefold.security.rules: the rule for ${pattern.source} never decides, because the one for ${hider.source} comes first. Move it up.`;
        reportTo(problems, rule.origin).warn('hidden-rule', message);
      }
    }
  }
}
