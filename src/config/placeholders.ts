export interface Resolution {
  /** A placeholder that has no value stays as it was written, as it does in Spring. */
  text: string;
  /** The names that have neither a value nor a default. */
  missing: string[];
  /** Why resolving was given up. */
  fault?: string;
}

/** Gives a property's value, and whether that is final or may hold placeholders itself. */
export type Lookup = (name: string) => { value: string; literal: boolean } | undefined;

/** A few lines that each name the next one twice would otherwise take for ever. */
const mostExpansions = 1000;

/** Resolves `${name}` and `${name:default}`, nested to any depth. `\${name}` stands for `${name}`. */
export function resolvePlaceholders(written: string, lookup: Lookup): Resolution {
  const missing: string[] = [];
  let fault: string | undefined;
  let expansions = 0;

  function resolve(text: string, trail: string[]): string {
    let resolved = '';
    let position = 0;
    for (let start = text.indexOf('${'); start >= 0 && !fault; start = text.indexOf('${', position)) {
      const end = indexOutsideBraces(text, '}', start + 2);
      if (end < 0) {
        missing.push(text.slice(start + 2));
        break;
      }
      if (text[start - 1] === '\\') resolved += text.slice(position, start - 1) + text.slice(start, end + 1);
      else resolved += text.slice(position, start) + expand(text.slice(start + 2, end), trail);
      position = end + 1;
    }
    return resolved + text.slice(position);
  }

  function expand(content: string, trail: string[]): string {
    if (++expansions > mostExpansions) fault = `it takes more than ${mostExpansions} placeholders to resolve`;
    const colon = indexOutsideBraces(content, ':', 0);
    const name = resolve(colon < 0 ? content : content.slice(0, colon), trail).trim();
    if (trail.includes(name)) fault = `its placeholders form a circle: ${[...trail, name].join(' -> ')}`;

    const found = lookup(name);
    if (found) return found.literal ? found.value : resolve(found.value, [...trail, name]);
    if (colon >= 0) return resolve(content.slice(colon + 1), trail);
    missing.push(name);
    return `\${${content}}`;
  }

  const text = resolve(written, []);
  return fault ? { text: written, missing: [], fault } : { text, missing };
}

function indexOutsideBraces(text: string, wanted: string, from: number): number {
  let depth = 0;
  for (let index = from; index < text.length; index++) {
    if (text[index] === wanted && depth === 0) return index;
    if (text[index] === '{') depth++;
    if (text[index] === '}') depth--;
  }
  return -1;
}
