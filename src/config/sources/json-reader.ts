import { createHash } from 'node:crypto';
import { parseDocument } from 'yaml';
import type { Problem } from '../problem.js';
import type { Property } from '../property-source.js';
import { readYaml } from './yaml-reader.js';

/** Each document of routes gets a key of its own below this one, so that it adds to the other routes. */
export const jsonRoutesKey = 'json-routes';

/** An array of routes, a single route, or else nested properties as in YAML. */
export function readJson(text: string, file: string, problems: Problem[]): Property[][] {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    const message =
      'this is not valid JSON. Look here for a comment, or a missing or extra comma, quote or bracket.';
    problems.push({ severity: 'error', code: 'invalid-json', message, file, line: lineOfFault(error, text) });
    return [];
  }

  // JSON is YAML, and that reader knows the line of each value and keeps every digit.
  const yaml = text.replaceAll('\t', ' ');
  const isRoute = typeof parsed === 'object' && parsed !== null && 'uri' in parsed;
  if (!isRoute && !Array.isArray(parsed)) return readYaml(yaml, file, problems);
  const id = createHash('sha256').update(file).digest('hex').slice(0, 8);
  return readYaml(`{"${jsonRoutesKey}.doc-${id}": ${isRoute ? `[${yaml}]` : yaml}}`, file, problems);
}

/** V8 gives a position for some faults only. */
function lineOfFault(error: unknown, text: string): number {
  const position = /at position (\d+)/.exec((error as Error).message)?.[1];
  const offset = position ?? parseDocument(text, { schema: 'json' }).errors[0]?.pos[0];
  const trailingComma = /,\s*[\]}]/.exec(text)?.index;
  return text.slice(0, Number(offset ?? trailingComma ?? text.trimEnd().length)).split('\n').length;
}
