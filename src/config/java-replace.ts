import { javaRegex } from './java-regex.js';
import type { Warn } from './regex/linear-regex.js';

/** YAML files write `${name}` as `$\{name}`, to keep Spring from taking it for a placeholder. */
export const unescapeDollar = (replacement: string): string => replacement.replaceAll('$\\', '$');

/** Compiles Java's `replaceAll(regexp, replacement)`. Throws if the replacement names a group that is not there. */
export function javaReplacer(regexp: string, replacement: string, warn?: Warn): (text: string) => string {
  const regex = javaRegex(regexp, { global: true, warn });
  // An empty alternative always matches, which lists the groups.
  const groups = new RegExp(`${regex.source}|`, 'u').exec('')!;
  const missing = (reference: string): Error =>
    new Error(`the replacement ${replacement} has ${reference}, which is no group of the regex ${regexp}`);

  const template = replacement.replace(
    /\\(.)|\$\{(\w+)\}|\$(\d+)|\$/gs,
    (reference, escaped?: string, name?: string, digits?: string) => {
      if (escaped !== undefined) return escaped === '$' ? '$$' : escaped;
      if (name !== undefined && groups.groups && name in groups.groups) return `$<${name}>`;
      if (digits === undefined) throw missing(reference);
      // Java takes a second digit only if such a group exists.
      const length = Number(digits.slice(0, 2)) < groups.length ? 2 : 1;
      const group = digits.slice(0, length);
      if (Number(group) >= groups.length) throw missing(reference);
      return (Number(group) === 0 ? '$&' : `$${group.padStart(2, '0')}`) + digits.slice(length);
    },
  );
  return (text) => text.replace(regex, template);
}
