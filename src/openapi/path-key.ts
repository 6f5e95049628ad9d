export interface PathKey {
  /** With a leading slash and plain `{name}` variables. */
  path: string;
  /** The same, but a variable keeps a pattern in the style of gRPC gateways: `/v1/{name=shelves/*}`. */
  template?: string;
  /** A query written into the key, such as `region=CA`; otherwise ''. */
  query: string;
  /** What follows a `#`, which only tells apart operations of one path and method; otherwise ''. */
  fragment: string;
}

const plainKey = /^\/(?:[\w./-]|\{\w+\})*$/;

/** Drops query templates (`{?page}`) from a key of `paths`, and reduces `{id:\d{3}}` and `{*rest}` to names. */
export function cleanPathKey(key: string): Required<PathKey> {
  if (plainKey.test(key)) return { path: key, template: key, query: '', fragment: '' };
  const [, written = '', query = '', fragment = ''] =
    /^([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s.exec(reduceVariables(key.trim())) ?? [];
  const template = written.startsWith('/') ? written : `/${written}`;
  return { path: withoutPatterns(template), template, query, fragment };
}

const patterned = /\{([^{}=]+)=([^{}]+)\}/g;

export const withoutPatterns = (template: string): string => template.replace(patterned, '{$1}');

/**
 * The patterns of a template's variables, by name. In a pattern `*` stands for one segment and `**` for
 * any number, so the value of such a variable is sent with its slashes.
 */
export function pathPatterns(template: string): Map<string, string> {
  if (!template.includes('=')) return new Map();
  return new Map(Array.from(template.matchAll(patterned), ([, name = '', pattern = '']) => [name, pattern]));
}

function reduceVariables(key: string): string {
  let reduced = '';
  let position = 0;
  for (let open = key.indexOf('{'); open !== -1; open = key.indexOf('{', position)) {
    const close = closingBrace(key, open);
    if (close === -1) break;
    reduced += key.slice(position, open) + reduceVariable(key.slice(open + 1, close));
    position = close + 1;
  }
  return reduced + key.slice(position);
}

function closingBrace(key: string, open: number): number {
  let depth = 0;
  for (let index = open; index < key.length; index++) {
    if (key[index] === '\\') index++;
    else if (key[index] === '{') depth++;
    else if (key[index] === '}' && --depth === 0) return index;
  }
  return -1;
}

/** Spring writes a pattern after a colon, and gRPC gateways after an equals sign. */
function reduceVariable(expression: string): string {
  if (/^[?&#]/.test(expression)) return '';
  const name = expression.replace(/^[*+]+/, '').replace(/[:=].*$/s, '');
  const pattern = /^[^:=]+=([^{}?#]+)$/.exec(expression)?.[1]?.trim() ?? '*';
  return `{${name.trim()}${pattern === '*' ? '' : `=${pattern}`}}`;
}

/** The names of a cleaned path's variables, each once. */
export function pathVariables(path: string): string[] {
  const names = path.match(/\{[^{}]+\}/g)?.map((variable) => variable.slice(1, -1)) ?? [];
  return names.length > 1 ? [...new Set(names)] : names;
}

/** The values by name of a key's query. A value is '' where the key leaves it open, as in `?page={page}`. */
export function fixedQuery({ query }: PathKey): Map<string, string> {
  if (query === '') return new Map();
  const pairs = [...new URLSearchParams(query)].filter(([name]) => /^[^!{}]+$/.test(name));
  return new Map(pairs.map(([name, value]) => [name, value.startsWith('{') ? '' : value]));
}
