export interface Token {
  kind: 'string' | 'number' | 'word' | 'symbol';
  /** For a string, its content. */
  text: string;
}

const tokenPattern =
  /'(?<single>(?:[^']|'')*)'|"(?<double>(?:[^"]|"")*)"|(?<number>\d+(?:\.\d+)?)|(?<word>[a-z_$][\w$]*)|[=!<>]=|&&|\|\||\.[?!^$]\[|\?[.:]|\S/gi;

export function tokenize(source: string): Token[] {
  return [...source.matchAll(tokenPattern)].map(({ 0: text, groups = {} }) => {
    if (groups.single !== undefined) return { kind: 'string', text: groups.single.replaceAll("''", "'") };
    if (groups.double !== undefined) return { kind: 'string', text: groups.double.replaceAll('""', '"') };
    if (text === "'" || text === '"') throw new Error('a quote is never closed');
    if (groups.number !== undefined) return { kind: 'number', text };
    return { kind: groups.word === undefined ? 'symbol' : 'word', text };
  });
}
