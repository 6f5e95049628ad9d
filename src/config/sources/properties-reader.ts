import { reportTo, type Problem } from '../problem.js';
import type { Property } from '../property-source.js';
import { hasTypedCharacters, mendTypedCharacters } from './typed-characters.js';

const escapes: Record<string, string> = { t: '\t', n: '\n', r: '\r', f: '\f' };

/** The key ends at the first `=`, `:` or blank that has no backslash before it. */
const keyAndValue = /^((?:\\.|[^\\=: \t\f])*)[ \t\f]*[=:]?[ \t\f]*(.*)$/s;

/** The format of `java.util.Properties`, with Spring's `#---` between documents. */
export function readProperties(text: string, file: string, problems: Problem[]): Property[][] {
  const mended = hasTypedCharacters(text)
    ? mendTypedCharacters(text, 'properties', { file, problems })
    : text;
  const documents = [new Map<string, Property>()];
  for (const { content, line } of logicalLines(mended)) {
    if (/^[#!]---\s*$/.test(content)) documents.push(new Map());
    if (content === '' || isComment(content)) continue;

    const origin = { file, line };
    if (hasBrokenEscape(content)) {
      const message = '"\\u" must be followed by four hex digits. Write a plain backslash as "\\\\".';
      reportTo(problems, origin).error('invalid-properties', message);
    }
    const [name = '', value = ''] = keyAndValue.exec(content)!.slice(1).map(unescape);
    const earlier = documents.at(-1)!.get(name);
    if (earlier && earlier.value !== value) {
      const message = `"${name}" is already set on line ${earlier.origin?.line}. The later value is used.`;
      reportTo(problems, origin).warn('duplicate-key', message);
    }
    documents.at(-1)!.set(name, { name, value, origin });
  }
  return documents.map((document) => [...document.values()]);
}

/** A line that ends in an odd number of backslashes goes on in the next, unless it is a comment. */
function* logicalLines(text: string): Generator<{ content: string; line: number }> {
  const lines = text.split('\n').map((line) => line.replace(/^[ \t\f]+/, ''));
  for (let index = 0; index < lines.length; index++) {
    const line = index + 1;
    let content = lines[index]!;
    while (!isComment(content) && /(?<!\\)(\\\\)*\\$/.test(content)) {
      content = content.slice(0, -1) + (lines[++index] ?? '');
    }
    yield { content, line };
  }
}

const isComment = (content: string): boolean => /^[#!]/.test(content);

const hasBrokenEscape = (content: string): boolean => /(?<!\\)(\\\\)*\\u(?![\da-fA-F]{4})/.test(content);

function unescape(text: string): string {
  return text.replace(/\\(?:u([\da-fA-F]{4})|(.))/gs, (_, hex: string | undefined, character: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : (escapes[character] ?? character),
  );
}
