import { variableInPath } from '../../../catalog/addressing/service-paths.js';
import { linearRegex } from '../../../config/regex/linear-regex.js';
import { asPrefix, escapeUrl } from '../../../core/paths.js';
import type { PathStep } from '../../../gateway/routing/filter.js';
import type { Route } from '../../../gateway/routing/route.js';
import { patternsOf, segmentName, type RoutePattern } from './route-pattern.js';
import { lost, undoRewrite } from './undo-rewrite.js';

/** A path before a filter ran, and the values that the route's variables must have had. */
interface Earlier {
  path: string;
  captured: ReadonlyMap<string, string>;
}

/**
 * Public paths that a route may turn into `servicePath`, the likeliest first. They are guesses: only running
 * one forward shows that it is right. What a caller may choose freely is a `{variable}`, named by `nameOf`.
 */
export function* publicCandidates(
  route: Route,
  servicePath: string,
  nameOf: (wanted: string) => string,
): Generator<string> {
  const fill = (template: string, { captured }: Pick<Earlier, 'captured'>): string =>
    template.replace(variableInPath, (_, name: string) => captured.get(name) ?? `{${nameOf(name)}}`);
  const none = new Map<string, string>();
  for (const pattern of patternsOf(route)) {
    for (const earlier of undo(route.pathSteps, { path: servicePath, captured: none }, pattern)) {
      const restored = fill(restoreLost(earlier.path, pattern), earlier);
      if (restored.startsWith('/') && !restored.includes(lost)) yield restored;
    }
  }
  // Most filters that cannot be undone, those of plugins too, only exchange one prefix for another.
  const tails = Array.from(servicePath.matchAll(/\//g), ({ index }) => servicePath.slice(index));
  for (const { template } of patternsOf(route)) {
    const prefix = fill(template, { captured: none });
    for (const tail of tails) yield prefix + tail;
    if (prefix !== '') yield prefix;
  }
}

function undo(steps: readonly PathStep[], later: Earlier, pattern: RoutePattern): Earlier[] {
  const step = steps.at(-1);
  if (!step) return [later];
  if (step.kind === 'set') return undoSet(step.template, later, pattern);
  return undoStep(step, later).flatMap((earlier) => undo(steps.slice(0, -1), earlier, pattern));
}

function undoStep(step: Exclude<PathStep, { kind: 'set' }>, later: Earlier): Earlier[] {
  const { path, captured } = later;
  switch (step.kind) {
    case 'strip':
      return [{ path: `/${lost}`.repeat(step.parts) + path, captured }];
    case 'prefix': {
      const match = matchTemplate(asPrefix(step.prefix), later, { value: '[^/]+', rest: '/.*|' });
      return match ? [{ ...match, path: match.path || '/' }] : [];
    }
    case 'rewrite': {
      // A rewrite leaves alone what it does not match.
      const paths = new Set([...undoRewrite(step.regexp, step.replacement, path), path]);
      return Array.from(paths, (earlier) => ({ path: earlier, captured }));
    }
  }
}

/** `SetPath` builds its path from what the pattern captured, so the filters before it do not matter. */
function undoSet(template: string, later: Earlier, pattern: RoutePattern): Earlier[] {
  const match = matchTemplate(template, later, { value: '.*?', rest: '' });
  if (!match) return [];
  const rest = match.captured.get(pattern.restName ?? '')?.replace(/^\/?(?=.)/, '/') ?? '';
  return [{ path: pattern.template + rest || '/', captured: match.captured }];
}

const templateRegexes = new Map<string, ReturnType<typeof linearRegex>>();

/** Matches a filter's template against the front of a path, and gives the rest of the path. */
function matchTemplate(
  template: string,
  { path, captured }: Earlier,
  { value, rest }: { value: string; rest: string },
): Earlier | undefined {
  const names: string[] = [];
  const source = template.replace(/\{([^{}:/]+)\}|[^{]+|./gs, (text, name?: string) => {
    if (name === undefined) return escapeUrl(text).replace(/[$()*+.?]/g, '\\$&');
    names.push(name);
    return `(${value})`;
  });
  const whole = `^${source}(${rest})$`;
  // Routes come and go, so the cache is emptied now and then.
  if (templateRegexes.size > 10_000) templateRegexes.clear();
  if (!templateRegexes.has(whole)) templateRegexes.set(whole, linearRegex(new RegExp(whole, 'u')));
  const match = templateRegexes.get(whole)!.exec(path);
  if (!match) return undefined;
  const values = names.map((name, index) => [name, match[index + 1] ?? ''] as const);
  return { path: match[names.length + 1] ?? '', captured: new Map([...captured, ...values]) };
}

function restoreLost(path: string, { segments }: RoutePattern): string {
  if (!path.includes(lost)) return path;
  const restore = (segment: string, index: number): string => {
    if (!segment.includes(lost)) return segment;
    return segments[index]?.template ?? (segment === lost ? `{${segmentName(index)}}` : segment);
  };
  return path.split('/').map(restore).join('/');
}
