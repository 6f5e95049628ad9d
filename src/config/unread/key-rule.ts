import { relaxed } from '../property-name.js';

/** What it means that nothing has read a key. The first rule that matches decides. */
export interface KeyRule {
  /** Each covers all that stands below it. `*` is any one part, and `key=a|b` holds for those values only. */
  keys: string[];
  kind: 'harmless' | 'warning' | 'joint-warning';
  /** Why the key is harmless, or what its warning advises. */
  text: string;
}

const rule =
  (kind: KeyRule['kind']) =>
  (text: string, keys: string): KeyRule => ({ kind, text, keys: keys.trim().split(/\s+/) });

export const harmless = rule('harmless');
export const doneAnyway = harmless.bind(null, 'Gatefold does that anyway.');
export const offAnyway = harmless.bind(null, 'It turns off something that Gatefold does not have.');
export const aboutOwnDocument = harmless.bind(
  null,
  "It is about a Java application's own document. The gateway has none.",
);
export const warn = rule('warning');
/** One warning names all that is set below a key. For the settings of a feature that is missing as a whole. */
export const warnJointly = rule('joint-warning');

export function under(prefixes: string | readonly string[], rules: KeyRule[]): KeyRule[] {
  const inFull = (key: string) => [prefixes].flat().map((prefix) => `${prefix}.${key}`);
  return rules.map((each) => ({ ...each, keys: each.keys.flatMap(inFull) }));
}

/** A key that is set, as rules see it. */
export interface SetKey {
  /** The parts of its name in their relaxed form, without list indexes. */
  parts: string[];
  value: string;
  /** In the name of an environment variable, several parts may spell one. */
  isVariable: boolean;
}

const booleanWords: Record<string, string> = { on: 'true', yes: 'true', off: 'false', no: 'false' };

export function covers(key: string, { parts, value, isVariable }: SetKey): boolean {
  function startsWith([first, ...others]: string[], rest: string[]): boolean {
    if (first === undefined) return true;
    return rest.slice(0, isVariable ? undefined : 1).some((_, index) => {
      const spelled = rest.slice(0, index + 1).join('');
      return (first === '*' || first === spelled) && startsWith(others, rest.slice(index + 1));
    });
  }
  const [name = '', values] = relaxed(key).split('=');
  const word = relaxed(value.trim());
  const isWanted = (wanted: string) => wanted === word || wanted === booleanWords[word];
  return (values?.split('|').some(isWanted) ?? true) && startsWith(name.split('.'), parts);
}
