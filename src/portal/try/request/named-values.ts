/**
 * JSON members, XML elements and `name=value`, found by pattern so that a body need not be well formed.
 * Each pattern captures the name, what stands between it and the value, and the value.
 */
const forms = [
  {
    pattern: /"([^"\\]*)"(\s*:\s*)("[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*)/g,
    empty: (name: string, colon: string) => `"${name}"${colon}""`,
  },
  {
    pattern: /<([\w:.-]+)([^<>]*)>([^<]*)(?=<\/\1)/g,
    empty: (name: string, attributes: string) => `<${name}${attributes}>`,
  },
  { pattern: /(?<![\w.-])([\w.-]+)(=)(?!")([^&\s"<]*)/g, empty: (name: string) => `${name}=` },
];

/** Empties the values in a text for which `test` holds. It is asked about every value, empty ones too. */
export function emptyValues(text: string, test: (name: string, value: string) => boolean): string {
  return forms.reduce(
    (rest, { pattern, empty }) =>
      rest.replace(pattern, (whole, name: string, between: string, value: string) =>
        test(name, value.replace(/^"|"$/g, '')) ? empty(name, between) : whole,
      ),
    text,
  );
}

/** The names that have an empty value somewhere in a text. */
export function emptyNames(text: string): string[] {
  const names = new Set<string>();
  emptyValues(text, (name, value) => value === '' && Boolean(names.add(name)));
  return [...names];
}
