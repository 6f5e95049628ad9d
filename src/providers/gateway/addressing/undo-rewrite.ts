import { translateJavaRegex } from '../../../config/java-regex.js';
import { linearRegex } from '../../../config/regex/linear-regex.js';
import { spell } from '../../../core/regex/spell.js';
import { capturesOf, type RegexNode } from '../../../core/regex/syntax.js';
import { atomsOf } from './regex-sample.js';

/** Stands for text that a filter took away, until the route's pattern says what it was. */
export const lost = '\0';

/** Paths that `RewritePath` may have turned into `path`. */
export function undoRewrite(regexp: string, replacement: string, path: string): string[] {
  try {
    return candidates(regexp, replacement, path);
  } catch {
    // A group may not compile by itself, as when it refers to another one.
    return [];
  }
}

function candidates(regexp: string, replacement: string, path: string): string[] {
  const atoms = atomsOf(regexp);
  const groups = capturesOf(atoms);
  const referred: (RegexNode | undefined)[] = [];
  const outcome = replacement.replace(
    /\$\{(\w+)\}|\$(\d)|\\?([^\w/-])/gu,
    (_, name?: string, digit?: string, sign?: string) => {
      if (sign !== undefined) return translateJavaRegex(`\\${sign}`);
      const group = name ? groups.find((each) => each.name === name) : groups[Number(digit) - 1];
      referred.push(group);
      return `(?<part${referred.length}>${group?.source.replace(/\(\?<\w+>/g, '(') ?? '.*'})`;
    },
  );
  const match = linearRegex(new RegExp(outcome, 'u')).exec(path);
  if (!match) return [];
  const values = new Map(referred.map((group, index) => [group, match.groups?.[`part${index + 1}`] ?? '']));
  const [head, tail] = [path.slice(0, match.index), path.slice(match.index + match[0].length)];
  return [lost, undefined].flatMap((anyCharacter) =>
    [true, false].map((withOptional) => head + spell(atoms, { values, withOptional, anyCharacter }) + tail),
  );
}
