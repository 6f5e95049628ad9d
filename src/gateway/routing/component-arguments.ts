import { ZodObject } from 'zod';
import { didYouMean, reportTo, type Problem } from '../../config/problem.js';
import { Properties } from '../../config/properties.js';
import { relaxed } from '../../config/property-name.js';
import type { ComponentDefinition } from '../../config/route-definition.js';
import type { ComponentFactory } from './component.js';

type Factory = ComponentFactory<unknown, unknown>;

const isPositional = (key: string): boolean => key.startsWith('_genkey_');

/** As a shortcut would have it, such as `Header=X-Tenant, \d+`. */
export function describeComponent({ name, args }: ComponentDefinition): string {
  const parts = Object.entries(args).map(([key, value]) => (isPositional(key) ? value : `${key}: ${value}`));
  return parts.length > 0 ? `${name}=${parts.join(', ')}` : name;
}

/** A list ignores the names of its arguments, so `pattern`, `patterns[0]` and `_genkey_0` are all the same. */
function gatherList(args: Record<string, string>, list: string, flag: string | undefined): object {
  const entries = Object.entries(args);
  const isSwitch = ([, value]: [string, string]): boolean => /^(true|false)$/i.test(value);
  const named = entries.findLast((entry) => isSwitch(entry) && /^(match|delete)/i.test(entry[0]));
  const flagEntry = flag && (named ?? entries.slice(-1).find(isSwitch));
  const values = entries.filter((entry) => entry !== flagEntry).map(([, value]) => value);
  // One named value may be a comma list, as in `patterns: /a/**, /b/**`; a comma inside braces is a regex's.
  const items = values.flatMap((value) => value.split(/\s*,\s*(?![^{]*\})/)).filter((item) => item !== '');
  return { [list]: items, ...(flagEntry && { [flag]: flagEntry[1] }) };
}

function nameTokens(args: Record<string, string>, names: readonly string[], problems: Problem[]): object {
  const entries = Object.entries(args).flatMap(([key, value], index): [string, string][] => {
    const name = isPositional(key) ? names[index] : key;
    if (name === undefined) {
      const message = `"${value}" is one argument too many. A shortcut is split at every comma; use "name" and "args" to keep one.`;
      reportTo(problems).warn('extra-argument', message);
    } else if (isPositional(key) && names.some((each) => value.startsWith(`${each}=`))) {
      const message = `a shortcut has no named arguments, so all of "${value}" is its ${name}. Use "name" and "args".`;
      reportTo(problems).warn('misplaced-argument', message);
    }
    return name === undefined ? [] : [[name, value]];
  });
  return Object.fromEntries(entries);
}

function warnOfUnknownArguments(values: Properties, { args }: Factory, problems: Problem[]): void {
  if (!(args instanceof ZodObject)) return;
  const known = Object.keys(args.shape);
  for (const { key } of values.children()) {
    if (known.some((name) => relaxed(name) === relaxed(key))) continue;
    const message = `the argument "${key}" has no effect.${didYouMean(key, known)}`;
    reportTo(problems).warn('ignored-key', message);
  }
}

/** Gives the arguments their names and types. `undefined` means that an error was reported. */
export function bindArguments(factory: Factory, args: Record<string, string>, problems: Problem[]): unknown {
  const { shortcut = [] } = factory;
  if (!factory.args && !factory.shortcut) return args;
  const named =
    'list' in shortcut
      ? gatherList(args, shortcut.list, shortcut.flag)
      : nameTokens(args, shortcut, problems);
  if (!factory.args) return named;
  const values = Properties.from(named);
  warnOfUnknownArguments(values, factory, problems);
  return values.bind('', factory.args, problems);
}
