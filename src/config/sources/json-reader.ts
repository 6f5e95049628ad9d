import { createHash } from 'node:crypto';
import { parseDocument } from 'yaml';
import type { Problem } from '../problem.js';
import type { Property } from '../property-source.js';
import { hasTypedCharacters, mendTypedCharacters, nameCharacter } from './typed-characters.js';
import { readYaml } from './yaml-reader.js';

/** Each document of routes gets a key of its own below this one, so that it adds to the other routes. */
export const jsonRoutesKey = 'json-routes';

/** An array of routes, a single route, or else nested properties as in YAML. */
export function readJson(written: string, file: string, problems: Problem[]): Property[][] {
  const text = hasTypedCharacters(written)
    ? mendTypedCharacters(written, 'json', { file, problems })
    : written;
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    problems.push({ severity: 'error', code: 'invalid-json', ...describeFault(error, text), file });
    return [];
  }

  // JSON is YAML, and that reader knows the line of each value and keeps every digit.
  const yaml = text.replaceAll('\t', ' ');
  const isRoute = typeof parsed === 'object' && parsed !== null && 'uri' in parsed;
  if (!isRoute && !Array.isArray(parsed)) return readYaml(yaml, file, problems);
  const id = createHash('sha256').update(file).digest('hex').slice(0, 8);
  return readYaml(`{"${jsonRoutesKey}.doc-${id}": ${isRoute ? `[${yaml}]` : yaml}}`, file, problems);
}

function describeFault(error: unknown, text: string): { message: string; line: number } {
  const syntax = text.replace(/"(?:\\.|[^"\\\n])*"/g, (string) => '"'.padEnd(string.length));
  const stray = /\/[/*]|#|[^\0-\x7f]/u.exec(syntax);
  // V8 gives a position for some faults only.
  const position = /at position (\d+)/.exec((error as Error).message)?.[1];
  const parsed = position ?? parseDocument(text, { schema: 'json' }).errors[0]?.pos[0];
  const offset = Number(parsed ?? /,\s*[\]}]/.exec(syntax)?.index ?? text.trimEnd().length);
  const at = (place: number, advice: string) => ({
    message: `this is not valid JSON. ${advice}`,
    line: text.slice(0, place).split('\n').length,
  });
  if (!stray || (position !== undefined && stray.index > offset))
    return at(offset, 'Look here for a missing or extra comma, quote or bracket.');
  const isComment = /^[/#]/.test(stray[0]);
  return at(
    stray.index,
    isComment
      ? 'JSON has no comments: remove this one.'
      : `This line has ${nameCharacter(stray[0])} outside quotes.`,
  );
}
