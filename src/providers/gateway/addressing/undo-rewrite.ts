import { javaRegex } from '../../../config/java-regex.js';
import { atomsOf, spell, type Atom } from './regex-sample.js';

/** Stands for text that a filter took away, until the route's pattern says what it was. */
export const lost = '\0';

function groupsOf(atoms: Atom[]): NonNullable<Atom['group']>[] {
  return atoms.flatMap(({ group }) => (group ? [group, ...groupsOf(group.atoms)] : []));
}

/** Paths that `RewritePath` may have turned into `path`. */
export function undoRewrite(regexp: string, replacement: string, path: string): string[] {
  const atoms = atomsOf(regexp);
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
  return [lost, undefined].flatMap((anyCharacter) =>
    [true, false].map((withOptional) => head + spell(atoms, { values, withOptional, anyCharacter }) + tail),
  );
}
