/** Hands out names, numbering a name that is already taken: `Pet`, `Pet_2`. */
export class UniqueNames {
  private readonly taken: Set<string>;
  private readonly counts = new Map<string, number>();

  constructor(reserved: Iterable<string> = []) {
    this.taken = new Set(reserved);
  }

  has(name: string): boolean {
    return this.taken.has(name);
  }

  claim(wanted: string): string {
    let name = wanted;
    let count = this.counts.get(wanted) ?? 1;
    while (this.taken.has(name)) name = `${wanted}_${++count}`;
    this.counts.set(wanted, count);
    this.taken.add(name);
    return name;
  }
}

/**
 * A name that OpenAPI allows for a component: `Reply«Item»` becomes `Reply_Item`.
 * Letters outside ASCII become their code points, so that two Chinese names never fall together.
 */
export function componentName(name: string): string {
  if (/^[\w.-]+$/.test(name)) return name;
  const words = name.match(/(?:[\w.-]|\p{L}|\p{N})+/gu) ?? ['Unnamed'];
  return words.join('_').replace(/[^\w.-]/gu, (letter) => `u${letter.codePointAt(0)?.toString(16)}`);
}

/** A valid and distinct component name for each name. One that is valid already is never changed. */
export function componentNames(names: string[]): Map<string, string> {
  const isValid = (name: string): boolean => componentName(name) === name;
  const unique = new UniqueNames(names.filter(isValid));
  return new Map(
    names.toSorted().map((name) => [name, isValid(name) ? name : unique.claim(componentName(name))]),
  );
}
