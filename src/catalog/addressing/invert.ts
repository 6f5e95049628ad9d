import { isUnder } from '../../proxy/request-path.js';
import type { PathStep } from '../../routing/filter.js';
import type { Route } from '../../routing/route.js';
import { asPrefix, escapeUrl } from '../prefix.js';
import { literalPrefix } from '../selection/mounts.js';
import { undoRewrite } from './undo-rewrite.js';

/** Stands for a segment that `StripPrefix` took away, until the route's pattern says what it was. */
const lost = '\0';

const variable = /\{(\*?)([\w-]+)(?::(?:[^{}]|\{[^{}]*\})*)?\}/g;

/**
 * Public paths that a route may turn into `servicePath`, the likeliest first. They are guesses:
 * only running one forward shows that it is right.
 */
export function* publicCandidates(route: Route, servicePath: string): Generator<string> {
  const patterns = route.paths.length > 0 ? route.paths : ['/**'];
  for (const pattern of patterns) {
    for (const path of undo(route.pathSteps, servicePath, pattern)) {
      const restored = restoreLost(path, pattern);
      if (restored.startsWith('/') && !restored.includes(lost)) yield restored;
    }
  }
  // Most filters that cannot be undone, those of plugins too, only exchange one prefix for another.
  const tails = Array.from(servicePath.matchAll(/\//g), ({ index }) => servicePath.slice(index));
  for (const prefix of new Set(patterns.map(literalPrefix))) {
    for (const tail of tails) yield prefix + tail;
    if (prefix !== '') yield prefix;
  }
}

function undo(steps: readonly PathStep[], path: string, pattern: string): string[] {
  const step = steps.at(-1);
  if (!step) return [path];
  if (step.kind === 'set') return undoSet(step.template, path, pattern);
  return [...new Set(undoStep(step, path))].flatMap((earlier) => undo(steps.slice(0, -1), earlier, pattern));
}

function undoStep(step: Exclude<PathStep, { kind: 'set' }>, path: string): string[] {
  switch (step.kind) {
    case 'strip':
      return [`/${lost}`.repeat(step.parts) + path];
    case 'prefix': {
      const prefix = escapeUrl(asPrefix(step.prefix));
      return isUnder(path, prefix) ? [path.slice(prefix.length) || '/'] : [];
    }
    case 'rewrite':
      // A rewrite leaves alone what it does not match.
      return [...undoRewrite(step.regexp, step.replacement, path), path];
  }
}

/** `SetPath` builds its path from what the pattern captured, so the filters before it do not matter. */
function undoSet(template: string, path: string, pattern: string): string[] {
  const names: string[] = [];
  const source = template.replace(/\{([\w-]+)\}|[^\w/]/g, (text, name?: string) => {
    if (name === undefined) return `\\${text}`;
    names.push(name);
    return '(.*?)';
  });
  const match = new RegExp(`^${source}$`).exec(path);
  if (!match) return [];
  const filled = pattern.replace(variable, (_, star: string, name: string) => {
    const value = names.includes(name) ? match[names.indexOf(name) + 1]! : lost;
    return star ? value.replace(/^\//, '') : value;
  });
  return [filled.replace(/\/\*\*$/, '') || '/'];
}

function restoreLost(path: string, pattern: string): string {
  const known = literalPrefix(pattern).split('/');
  return path
    .split('/')
    .map((segment, index) => (segment === lost ? (known[index] ?? lost) : segment))
    .join('/');
}
