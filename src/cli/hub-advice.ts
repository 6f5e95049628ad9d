import type { Problem } from '../config/problem.js';

const javaCodes = /^(unknown-(filter|predicate|scheme)|java-only-\w+)$/;

/** One line for a configuration that names Java which Gatefold cannot run, unless a problem already says it. */
export function hubAdvice(problems: readonly Problem[]): string | undefined {
  const isSaid = problems.some(({ message }) => message.includes('gatefold hub'));
  if (isSaid || !problems.some(({ code, severity }) => severity === 'error' && javaCodes.test(code)))
    return undefined;
  return 'To keep your gateway and its Java, and only add the portal, run "gatefold hub URL -c FILE".';
}
