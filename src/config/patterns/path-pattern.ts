import { percentDecode } from '../../core/paths.js';
import type { Warn } from '../regex/linear-regex.js';
import { isLiteral, segmentTest, splitPattern, type SegmentTest } from './segment-pattern.js';

let lastPath = '';
let lastSegments: readonly string[] = [];

/**
 * The segments that patterns see: decoded, and without `;parameters`. The last result is kept,
 * because the index and each candidate route ask about the same path in turn.
 */
export function segmentsOf(path: string): readonly string[] {
  if (path !== lastPath) {
    const segments = path.slice(1).split('/');
    lastSegments = /[%;]/.test(path)
      ? segments.map((segment) => percentDecode(segment.split(';')[0]!))
      : segments;
    lastPath = path;
  }
  return lastSegments;
}

/** Spring's `PathPattern`: `?`, `*`, `{name}`, `{name:regex}` and, at the end, `**` or `{*name}`. */
export class PathPattern {
  /** The plain segments that every matching path starts with. */
  readonly literalPrefix: readonly string[];
  /** The segments before a final `**` or `{*name}`, as written. */
  readonly segments: readonly string[];
  /** Whether it ends in `**` or `{*name}`. */
  readonly isOpenEnded: boolean;
  readonly #tests: (string | SegmentTest)[];
  readonly #restName: string | undefined;

  constructor(
    readonly source: string,
    readonly matchTrailingSlash = true,
    warn?: Warn,
  ) {
    const segments = splitPattern(source, '/').slice(1);
    const restAt = segments.findIndex((segment) => segment === '**' || segment.startsWith('{*'));
    this.isOpenEnded = restAt >= 0;
    if (this.isOpenEnded && restAt < segments.length - 1) {
      throw new Error(
        `the pattern ${source} goes on after ${segments[restAt]}, which may stand only at the end`,
      );
    }
    this.#restName = this.isOpenEnded ? /^\{\*(.+)\}$/.exec(segments.pop()!)?.[1] : undefined;
    this.segments = segments;
    this.#tests = segments.map((segment) => (isLiteral(segment) ? segment : segmentTest(segment, warn)));
    const firstWildcard = segments.findIndex((segment) => !isLiteral(segment));
    this.literalPrefix = firstWildcard < 0 ? segments : segments.slice(0, firstWildcard);
  }

  /** The captured variables, if the raw path matches. */
  match(path: string): Record<string, string> | undefined {
    if (!this.source.startsWith('/')) return undefined;
    const segments = segmentsOf(path);
    const count = this.#tests.length;
    if (segments.length < count) return undefined;
    if (segments.length > count && !this.isOpenEnded) {
      const onlySlashLeft = segments.length === count + 1 && path.endsWith('/');
      if (!onlySlashLeft || !this.matchTrailingSlash) return undefined;
    }

    const variables: Record<string, string> = {};
    for (let index = 0; index < count; index++) {
      const test = this.#tests[index]!;
      const segment = segments[index]!;
      if (typeof test === 'string' ? test !== segment : !test(segment, variables)) return undefined;
      // A wildcard matches an empty segment only at the very end: /a/* takes /a/, but /*/b does not take //b.
      if (segment === '' && test !== '' && (index < segments.length - 1 || this.isOpenEnded))
        return undefined;
    }
    if (this.#restName !== undefined) {
      variables[this.#restName] = segments.length > count ? `/${segments.slice(count).join('/')}` : '';
    }
    return variables;
  }

  /** Whether some path may match both. Two wildcards are taken to have a text in common. */
  mayOverlap(other: PathPattern): boolean {
    const [short, long] = this.segments.length <= other.segments.length ? [this, other] : [other, this];
    if (short.segments.length < long.segments.length && !short.isOpenEnded) return false;
    return short.#tests.every((a, index) => {
      const b = long.#tests[index]!;
      if (typeof a === 'string') return typeof b === 'string' ? a === b : b(a, {});
      return typeof b === 'string' ? a(b, {}) : true;
    });
  }

  /** Whether every path that `other` matches is sure to match this pattern too. */
  covers(other: PathPattern): boolean {
    if (!this.source.startsWith('/') || other.segments.length < this.segments.length) return false;
    if (this.isOpenEnded) {
      // /a/* takes /a/, which /a/*/** does not.
      const endsInStar = !other.isOpenEnded && /^\*+$/.test(other.segments.at(-1)!);
      if (endsInStar && other.segments.length === this.segments.length) return false;
    } else {
      if (other.isOpenEnded || other.segments.length > this.segments.length) return false;
      if (other.matchTrailingSlash && !this.matchTrailingSlash) return false;
    }
    return this.segments.every((segment, index) => {
      const test = this.#tests[index]!;
      const theirs = other.segments[index]!;
      if (segment === theirs) return true;
      if (typeof test === 'string' || theirs === '') return false;
      return isLiteral(theirs) ? test(theirs, {}) : /^(\*|\{[^:{}]+\})$/.test(segment);
    });
  }
}
