import { expandPattern, variableInPath } from '../../../catalog/addressing/service-paths.js';
import { escapeUrl, unsafeInUrl } from '../../../core/paths.js';

/** Routes can constrain a variable, so there are stand-ins of digits and of letters. */
export const standInKinds = [
  (index: number): string => `7391${index}0846`,
  (index: number): string => `qzv${'x'.repeat(index)}jkw`,
];

/** Turns a template into a path that can be sent, and any path made of its parts back into a template. */
export class StandIns {
  readonly #values = new Map<string, string>();
  readonly #written = new Map<string, string>();

  constructor(private readonly valueOf: (index: number) => string) {}

  /** @param chosen Values for some of the variables. They are not restored. */
  fill(template: string, chosen?: ReadonlyMap<string, string>): string {
    return template
      .replace(variableInPath, (text, name: string, pattern?: string) => {
        if (!this.#values.has(name)) this.#values.set(name, this.valueOf(this.#values.size));
        return chosen?.get(name) ?? this.#standIn(text, expandPattern(pattern, this.#values.get(name)!));
      })
      .replace(unsafeInUrl, (run) => this.#standIn(run, escapeUrl(run)));
  }

  valueFor(name: string): string {
    return this.fill(`{${name}}`);
  }

  restore(path: string): string {
    if (this.#written.size === 0) return path;
    return [...this.#written]
      .sort(([a], [b]) => b.length - a.length)
      .reduce((text, [value, original]) => text.replaceAll(value, () => original), path);
  }

  /** Whether a restored path has a value left, as when a filter takes away a part of a variable's pattern. */
  isLeftIn(template: string): boolean {
    for (const value of this.#values.values()) if (template.includes(value)) return true;
    return false;
  }

  #standIn(text: string, value: string): string {
    this.#written.set(value, text);
    return value;
  }
}
