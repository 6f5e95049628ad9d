import { javaRegex, translateJavaRegex } from '../../../config/java-regex.js';
import { spell } from '../../../core/regex/spell.js';
import { parseRegex, type RegexNode } from '../../../core/regex/syntax.js';

/** The tree of a Java regex. A leading `(?i)` is left out, since it would make a class of each letter. */
export const atomsOf = (regexp: string): RegexNode =>
  parseRegex(translateJavaRegex(regexp.replace(/^(\^?)\(\?i\)/, '$1')));

export function matches(regexp: string, text: string): boolean {
  try {
    return javaRegex(regexp, { whole: true }).test(text);
  } catch {
    return false;
  }
}

/** A value that a Java regular expression matches whole, if one is easy to find. */
export function regexSample(regexp: string): string | undefined {
  try {
    const spellings = [false, true].map((withOptional) => spell(atomsOf(regexp), { withOptional }));
    return ['1', ...spellings.flatMap((text) => [text.replace(/\.$/, '1'), text, `${text}1`])].find(
      (text) => text !== '' && matches(regexp, text),
    );
  } catch {
    return undefined;
  }
}

/**
 * The values of an expression that only lists some, such as `v2` or `(eu|us)`. A bare dot counts as a dot,
 * since that is what `1.0` is meant to be.
 */
export function regexChoices(regexp: string): string[] | undefined {
  const list = regexp.replace(/^\^|\$$/g, '').replace(/^\((?:\?:)?([^()]*)\)$/, '$1');
  const choices = list.split('|');
  const isPlain = (choice: string): boolean => /^([^\\^$()[\]{}*+?]|\\\W)+$/.test(choice);
  return choices.every(isPlain) ? choices.map((choice) => choice.replace(/\\(.)/g, '$1')) : undefined;
}
