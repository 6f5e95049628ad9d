type Token = '{' | '}' | '[' | ']' | 'key' | 'string' | 'number' | 'literal';

const SPACE = 0x20;
const BARE_VALUE = /[\w.+-]+/y;

/** Reports each token of a text that is already known to be valid JSON. */
export function scanJson(text: string, visit: (token: Token, start: number, end: number) => void): void {
  for (let start = skipSpace(text, 0), end; start < text.length; start = skipSpace(text, end)) {
    const first = text[start];
    end = start + 1;
    if (first === '"') {
      end = endOfString(text, start);
      visit(text[skipSpace(text, end)] === ':' ? 'key' : 'string', start, end);
    } else if (first === '{' || first === '}' || first === '[' || first === ']') {
      visit(first, start, end);
    } else if (first !== ',' && first !== ':') {
      BARE_VALUE.lastIndex = start;
      BARE_VALUE.test(text);
      end = BARE_VALUE.lastIndex;
      visit(first === 't' || first === 'f' || first === 'n' ? 'literal' : 'number', start, end);
    }
  }
}

function skipSpace(text: string, from: number): number {
  let index = from;
  while (index < text.length && text.charCodeAt(index) <= SPACE) index++;
  return index;
}

function endOfString(text: string, start: number): number {
  let quote = start;
  let backslashes;
  do {
    quote = text.indexOf('"', quote + 1);
    backslashes = 0;
    while (text[quote - 1 - backslashes] === '\\') backslashes++;
  } while (backslashes % 2 === 1);
  return quote + 1;
}
