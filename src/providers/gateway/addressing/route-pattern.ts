import { variableInPath } from '../../../catalog/addressing/service-paths.js';
import { splitPattern } from '../../../config/patterns/segment-pattern.js';
import { asPrefix, escapeUrl } from '../../../core/paths.js';
import type { Route } from '../../../gateway/routing/route.js';
import { regexSample } from './regex-sample.js';

export interface PatternVariable {
  name: string;
  /** Java's. */
  regexp?: string;
}

/** A route's `Path` pattern in a document's terms: `/t/{tenant:\d+}/v*` gives `/t/{tenant}/v{segment3}`. */
export interface RoutePattern {
  source: string;
  /** Without a final `/**`. */
  template: string;
  /** The same with a value for each variable. */
  sample: string;
  /** The template's segments, the empty one before the first slash included. */
  segments: { template: string; variables: PatternVariable[] }[];
  isOpenEnded: boolean;
  /** The name in a final `{*name}`. */
  restName?: string;
}

/** What a wildcard, or a segment that a filter drops, is called. */
export const segmentName = (position: number): string => `segment${position}`;

/** A pattern's segments up to the first that has a wildcard or a variable. */
export function literalPrefix(pattern: string): string {
  const segments = pattern.split('/');
  const end = segments.findIndex((segment) => /[*?{]/.test(segment));
  return escapeUrl(asPrefix(...(end < 0 ? segments : segments.slice(0, end))));
}

const known = new WeakMap<Route, RoutePattern[]>();

/** A route without a `Path` has the pattern `/**`. */
export function patternsOf(route: Route): RoutePattern[] {
  if (!known.has(route)) known.set(route, (route.paths.length > 0 ? route.paths : ['/**']).map(readPattern));
  return known.get(route)!;
}

function readPattern(source: string): RoutePattern {
  const written = splitPattern(source, '/').filter((segment) => segment !== '');
  const rest = /^(?:\*\*|\{\*(.+)\})$/.exec(written.at(-1) ?? '');
  const segments = ['', ...(rest ? written.slice(0, -1) : written)].map(readSegment);
  const template = segments.map((segment) => segment.template).join('/');
  const variables = segments.flatMap((segment) => segment.variables);
  let count = 0;
  const sample = template.replace(variableInPath, () => {
    const { regexp } = variables[count++]!;
    return escapeUrl((regexp && regexSample(regexp)) ?? String(count));
  });
  return { source, template, sample, segments, isOpenEnded: rest !== null, restName: rest?.[1] };
}

function readSegment(segment: string, position: number): RoutePattern['segments'][number] {
  const variables: PatternVariable[] = [];
  const tokens = /\{([^:{}]+)(?::((?:\\.|[^{}\\]|\{[^{}]*\})*))?\}|\*+|\?+|[^{*?]+/g;
  const template = segment.replace(tokens, (token, written?: string, regexp?: string) => {
    if (!/^[{*?]/.test(token)) return escapeUrl(token);
    const name = written ?? segmentName(position) + (variables.length > 0 ? `_${variables.length + 1}` : '');
    variables.push({ name, regexp: token.startsWith('?') ? `.{${token.length}}` : regexp });
    return `{${name}}`;
  });
  return { template, variables };
}

const withoutNames = (segment: string): string => segment.replace(variableInPath, '{}');

/** The expressions that a route's pattern has for the variables of a public path, by the path's names. */
export function constraintsOn(route: Route, publicPath: string): Map<string, string> {
  const constraints = new Map<string, string>();
  const segments = publicPath.split('/');
  const fits = ({ template, variables }: RoutePattern['segments'][number], index: number): boolean =>
    variables.length > 0 || template === segments[index];
  const pattern = patternsOf(route).find((each) => each.segments.every(fits));
  for (const [index, { template, variables }] of pattern?.segments.entries() ?? []) {
    const segment = segments[index] ?? '';
    if (!variables.some(({ regexp }) => regexp) || withoutNames(segment) !== withoutNames(template)) continue;
    for (const [place, [, name = '']] of [...segment.matchAll(variableInPath)].entries()) {
      const regexp = variables[place]?.regexp;
      if (regexp !== undefined) constraints.set(name, regexp);
    }
  }
  return constraints;
}
