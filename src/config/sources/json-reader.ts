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

/** What people put in JSON that it does not allow, as found outside its strings. */
const slips: [RegExp, (found: string) => string][] = [
  [/\/[/*]|#/, () => 'JSON has no comments: remove this one.'],
  [/```/, () => 'Remove the Markdown fence (```).'],
  [/[^\0-\x7f]/u, (found) => `This line has ${nameCharacter(found)} outside quotes.`],
  [/'/, () => 'Text takes double quotes, not single ones.'],
  [/,(?=\s*[\]}])/, () => 'Remove the comma after the last item.'],
  [/\b(NaN|Infinity|undefined)\b/, (found) => `It has no value ${found}.`],
  [/^\s*$/, () => 'It is empty. For no routes, write [].'],
];

function describeFault(error: unknown, text: string): { message: string; line: number } {
  const syntax = text.replace(/"(?:\\.|[^"\\\n])*"/g, (string) => '"'.padEnd(string.length));
  // V8 gives a position for some faults only.
  const position = /at position (\d+)/.exec((error as Error).message)?.[1];
  const [slip] = slips
    .flatMap(([pattern, advise]) => {
      const found = pattern.exec(syntax);
      return found ? { offset: found.index, advice: advise(found[0]) } : [];
    })
    .filter(({ offset }) => offset <= Number(position ?? Infinity))
    .sort((a, b) => a.offset - b.offset);
  const offset = slip?.offset ?? position ?? parseDocument(text, { schema: 'json' }).errors[0]?.pos[0];
  return {
    message: `this is not valid JSON. ${slip?.advice ?? 'Look here for a missing or extra comma, quote or bracket.'}`,
    line: text.slice(0, Number(offset ?? text.trimEnd().length)).split('\n').length,
  };
}
