import { inspect } from 'node:util';
import { CommanderError } from 'commander';
import { printable, printableLines } from '../config/printable.js';
import { ConfigError, isError, type Problem } from '../config/problem.js';
import { hubAdvice } from './hub-advice.js';
import { problemsText } from './output.js';
import { UsageError } from './usage-error.js';

/** 0 without errors, 2 if the configuration could not be read at all, and 1 for faults in it. */
export function exitStatusOf(problems: readonly Problem[]): number {
  if (problems.some(({ code }) => code === 'unreadable-file' || code === 'no-config')) return 2;
  return problems.some(isError) ? 1 : 0;
}

/** Prints why a command failed, and gives its exit status. Only a fault in Gatefold itself shows a stack. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof UsageError) {
    console.error(printable(error.message));
    return 2;
  }
  if (error instanceof ConfigError) {
    console.error(problemsText(error.problems.filter(isError)));
    const advice = hubAdvice(error.problems);
    if (advice) console.error(advice);
    return exitStatusOf(error.problems);
  }
  console.error(printableLines(inspect(error)));
  return 1;
}
