import { distance } from 'fastest-levenshtein';

/** Where a value was written: a file, or a name such as `command line`. */
export interface Origin {
  file?: string;
  line?: number;
}

export interface Problem extends Origin {
  severity: 'error' | 'warning';
  /** Stable and kebab-case, such as `unknown-filter`. */
  code: string;
  /** What is wrong and what to do, without the file and line. */
  message: string;
}

export const isError = (problem: Problem): boolean => problem.severity === 'error';

export function formatProblem({ file, line, severity, message }: Problem): string {
  const place = file === undefined ? '' : `${file}${line === undefined ? '' : `:${line}`}: `;
  return `${place}${severity === 'warning' ? 'warning: ' : ''}${message}`;
}

/** The configuration cannot be used. Its message is fit to print as it is. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';

  constructor(readonly problems: readonly Problem[]) {
    super(problems.filter(isError).map(formatProblem).join('\n'));
  }
}

/** The sentence ` Did you mean "x"?` for the nearest known name, or nothing if none is near. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const [nearest] = [...known]
    .map((candidate) => ({ candidate, edits: distance(name.toLowerCase(), candidate.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits);
  return nearest && nearest.edits <= Math.max(2, name.length / 2)
    ? ` Did you mean "${nearest.candidate}"?`
    : '';
}
