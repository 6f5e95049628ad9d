import { reportTo, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { readValue, splitList } from '../read-value.js';
import { shortcut, type ComponentDefinition } from '../route-definition.js';
import { warnOfUnknownKeys } from '../unknown-keys.js';

type Kind = 'predicate' | 'filter';

const examples = { predicate: 'Path=/orders/**', filter: 'StripPrefix=1' };

/** Reads a list of predicates or filters, each as `Name=a,b` or as `name` with `args`. */
export function readComponents(list: Properties, kind: Kind, problems: Problem[]): ComponentDefinition[] {
  const items = list.items();
  if (items.length > 0) return items.flatMap((item) => readComponent(item, kind, problems) ?? []);
  if (list.children().length > 0) {
    const message = `${list.name} must be a list. Start each ${kind} with a dash, as in "- ${examples[kind]}".`;
    reportTo(problems, list.originOf('')).error(`invalid-${kind}`, message);
  }
  const shortcuts = splitShortcuts(readValue(list, problems, groupNames(list)) ?? '');
  return shortcuts.flatMap((text) => readShortcut(text, list, kind, problems) ?? []);
}

/** `Name=a,b` is cut at the first `=` and at every comma; empty tokens are dropped. */
export function parseShortcut(text: string): ComponentDefinition {
  const [name = '', ...rest] = text.split('=');
  return shortcut(name.trim(), ...splitList(rest.join('=')));
}

/** Several shortcuts in one text, as in `Path=/a,/b,Method=GET`. */
export function splitShortcuts(text: string): string[] {
  return text.split(/,(?=\s*[A-Z][a-z]\w*\s*(?:=|,|$))/).filter((each) => each.trim() !== '');
}

function readComponent(item: Properties, kind: Kind, problems: Problem[]): ComponentDefinition | undefined {
  const keep = groupNames(item);
  if (item.property) return readShortcut(readValue(item, problems, keep)!, item, kind, problems);

  const origin = item.originOf('');
  const name = readValue(item.at('name'), problems)?.trim();
  if (!name) {
    const message = `a ${kind} has no name. Write it with "=", as in "- ${examples[kind]}", or as "name" with "args".`;
    return reportTo(problems, origin).error(`invalid-${kind}`, message);
  }
  warnOfUnknownKeys(item, ['name', 'args'], problems);
  if (item.text('args')) {
    const message = `the "args" of ${name} must be keys and values. For a plain list, write "- ${name}=a, b".`;
    reportTo(problems, item.originOf('args')).error(`invalid-${kind}`, message);
  }
  const args = item
    .at('args')
    .leaves()
    .map(([key, leaf]) => [key, readValue(leaf, problems, keep)!] as const);
  return { name, args: Object.fromEntries(args), origin };
}

function readShortcut(
  text: string,
  view: Properties,
  kind: Kind,
  problems: Problem[],
): ComponentDefinition | undefined {
  const origin = view.originOf('');
  const component = parseShortcut(text);
  if (component.name !== '' && (kind === 'filter' || text.includes('='))) return { ...component, origin };
  const message = `"${text}" is not a ${kind}. Write it as Name=arguments, as in "${examples[kind]}".`;
  return reportTo(problems, origin).error(`invalid-${kind}`, message);
}

/** In `RewritePath=/a/(?<path>.*), /${path}`, the reference is to the group and not to `$PATH`. */
function groupNames(component: Properties): string[] {
  const texts = [component, ...component.leaves().map(([, leaf]) => leaf)].map((view) => view.text('') ?? '');
  return Array.from(texts.join(' ').matchAll(/\(\?<([a-zA-Z]\w*)>/g), ([, name]) => name!);
}
