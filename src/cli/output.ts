import { printable, printableJson } from '../config/printable.js';
import { formatProblem, type Problem } from '../config/problem.js';

export function warn(warning: string): void {
  process.stderr.write(`warning: ${printable(warning)}\n`);
}

/** What `--json` prints. */
export const jsonText = (value: unknown): string => `${printableJson(JSON.stringify(value, null, 2))}\n`;

/** Only Gatefold's own list of what it has tried may span lines. */
export function problemsText(problems: readonly Problem[]): string {
  const linesOf = (problem: Problem): string[] =>
    problem.code === 'no-services' ? formatProblem(problem).split('\n') : [formatProblem(problem)];
  return problems.flatMap(linesOf).map(printable).join('\n');
}
