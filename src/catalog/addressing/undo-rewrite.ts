import { javaRegex } from '../../config/java-regex.js';

/** One item of a regular expression. */
interface Atom {
  source: string;
  /** Its quantifier allows it to be left out. */
  optional: boolean;
  /** For a group: its first alternative, and the name and number by which a replacement can refer to it. */
  group?: { body: string; atoms: Atom[]; references: string[] };
}

const token =
  /\\.|\[(?:\\.|[^\]\\])*\]|\(\?[a-z]+\)|\((?:\?(?:<\w+>|<?[=!]|[a-z]*:|>))?|(?:[?*+]|\{[\d,]+\})[?+]?|./gs;

function parse(regexp: string): Atom[] {
  const tokens = [...regexp.matchAll(token)];
  let groupCount = 0;

  function sequence(): { atoms: Atom[]; end: number } {
    const alternatives: Atom[][] = [[]];
    for (let next = tokens.shift(); next; next = tokens.shift()) {
      const [source] = next;
      const atoms = alternatives.at(-1)!;
      if (source === ')') return { atoms: alternatives[0]!, end: next.index };
      if (source === '|') alternatives.push([]);
      else if (/^([?*+]|\{[\d,]+\})/.test(source))
        Object.assign(atoms.at(-1) ?? {}, { optional: /^([?*]|\{0)/.test(source) });
      else if (source.startsWith('(') && !source.endsWith(')'))
        atoms.push(group(source, next.index + source.length));
      else atoms.push({ source, optional: false });
    }
    return { atoms: alternatives[0]!, end: regexp.length };
  }

  function group(opening: string, start: number): Atom {
    const name = /^\(\?<(\w+)>$/.exec(opening)?.[1];
    const references =
      name === undefined && opening !== '(' ? [] : [String(++groupCount), ...(name ? [name] : [])];
    const { atoms, end } = sequence();
    const isLookaround = /[=!]$/.test(opening);
    const body = regexp.slice(start, end);
    return {
      source: opening,
      optional: false,
      group: { body, atoms: isLookaround ? [] : atoms, references },
    };
  }

  return sequence().atoms;
}

function groupsOf(atoms: Atom[]): NonNullable<Atom['group']>[] {
  return atoms.flatMap(({ group }) => (group ? [group, ...groupsOf(group.atoms)] : []));
}

/** Text that the atoms match, with the given text for groups. A wrong guess is caught by the proof. */
function spell(atoms: Atom[], values: Map<string, string>, withOptional: boolean): string {
  const spelled = atoms.map(({ source, optional, group }) => {
    const value = group?.references
      .map((reference) => values.get(reference))
      .find((text) => text !== undefined);
    if (value !== undefined) return value;
    if (optional && (!withOptional || source === '.')) return '';
    if (group) return spell(group.atoms, values, withOptional);
    if (/^([$^]|\(.*)$/.test(source)) return '';
    return /^(\\d|\[0-9\])$/.test(source) ? '1' : source.replace(/^\\/, '');
  });
  return spelled.join('');
}

/** Paths that `RewritePath` may have turned into `path`. */
export function undoRewrite(regexp: string, replacement: string, path: string): string[] {
  const atoms = parse(regexp);
  const groups = groupsOf(atoms);
  const references: string[] = [];
  const outcome = replacement.replace(
    /\$\{(\w+)\}|\$(\d)|\\?([^\w/-])/g,
    (_, name?: string, digit?: string, sign?: string) => {
      const reference = name ?? digit;
      if (reference === undefined) return `\\${sign}`;
      references.push(reference);
      const body = groups.find((group) => group.references.includes(reference))?.body ?? '.*';
      return `(?<part${references.length}>${body.replace(/\(\?<\w+>/g, '(')})`;
    },
  );
  let match;
  try {
    match = javaRegex(outcome).exec(path);
  } catch {
    return [];
  }
  if (!match) return [];
  const values = new Map(
    references.map((reference, index) => [reference, match.groups?.[`part${index + 1}`] ?? '']),
  );
  const [head, tail] = [path.slice(0, match.index), path.slice(match.index + match[0].length)];
  return [true, false].map((withOptional) => head + spell(atoms, values, withOptional) + tail);
}
