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

/** Gives `undefined`, so that a reader with no result can end with `return report.error(...)`. */
type Report = (code: string, message: string) => undefined;

/** Adds problems about one place to a list. `subject`, such as `route "orders"`, begins each message. */
export function reportTo(
  problems: Problem[],
  origin?: Origin,
  subject?: string,
): Record<'error' | 'warn', Report> {
  const report =
    (severity: Problem['severity']): Report =>
    (code, message) =>
      void problems.push({
        severity,
        code,
        message: subject ? `${subject}: ${message}` : message,
        ...origin,
      });
  return { error: report('error'), warn: report('warning') };
}

export const prefixed = (subject: string, problems: readonly Problem[]): Problem[] =>
  problems.map((problem) => ({ ...problem, message: `${subject}: ${problem.message}` }));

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
