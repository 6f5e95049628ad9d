import { didYouMean, reportTo, type Problem } from './problem.js';
import type { Properties } from './properties.js';
import { kebabCase, relaxed } from './property-name.js';
import { markUse } from './property-use.js';

/** What stands below a view under none of the known names. Environment variables may be meant for others. */
export function unknownChildren(view: Properties, known: readonly string[]): Properties[] {
  const names = known.map(relaxed);
  return view.children().filter((child) => !names.includes(relaxed(child.key)) && !child.isFromEnvironment);
}

/** For Gatefold's own keys, where a slip of the pen must not go unnoticed. */
export function refuseUnknownKeys(view: Properties, known: readonly string[], problems: Problem[]): void {
  for (const child of unknownChildren(view, known)) {
    const message = `unknown key "${child.name}".${advice(child, known)}`;
    reportTo(problems, child.originOf('')).error('unknown-key', message);
  }
}

/** For Spring's keys, where Spring passes over what it does not know. */
export function warnOfUnknownKeys(view: Properties, known: readonly string[], problems: Problem[]): void {
  for (const child of unknownChildren(view, known)) {
    const message = `"${child.key}" has no effect here.${advice(child, known)}`;
    reportTo(problems, child.originOf('')).warn('ignored-key', message);
    for (const property of child.written) markUse(property, 'reported');
  }
}

function advice({ key }: Properties, known: readonly string[]): string {
  const names = known.map(kebabCase);
  return (
    didYouMean(key, names) || (names.length > 0 ? ` The keys here are: ${names.join(', ')}.` : ' Remove it.')
  );
}
