import { reportTo, type Problem } from '../problem.js';
import type { PropertySource } from '../property-source.js';
import { readJson } from './json-reader.js';
import { readProperties } from './properties-reader.js';
import { readYaml } from './yaml-reader.js';

const readers = { yaml: readYaml, properties: readProperties, json: readJson };

export type Format = keyof typeof readers;

/** A name that says nothing else is taken for YAML. */
export function formatOf(name: string): Format {
  if (/\.properties$/i.test(name)) return 'properties';
  return /\.json$/i.test(name) ? 'json' : 'yaml';
}

const mostCharacters = 8 * 1024 ** 2;
const mostParts = 100_000;

/** The YAML parser needs about a kilobyte for each value, and it runs on the thread that carries traffic. */
function isTooLarge(text: string): boolean {
  return text.length > mostCharacters || text.split(/\r\n?|[\n,[{]|- -/, mostParts + 1).length > mostParts;
}

/** One source for each document in the text. */
export function readDocuments(
  text: string,
  format: Format,
  name: string,
  problems: Problem[],
): PropertySource[] {
  if (isTooLarge(text)) {
    const message =
      'this is too large: it may have 8 MB, and 100,000 lines and commas. Split it, and import the parts.';
    reportTo(problems, { file: name }).error('unreadable-file', message);
    return [];
  }
  // Marks also turn up where files were joined, and DOS editors end a file with Ctrl-Z.
  const clean = text
    .replace(/\r\n?/g, '\n')
    .replace(/^\uFEFF+/gm, '')
    .replace(/\cZ\s*$/, '');
  return readers[format](clean, name, problems).map((properties) => ({ properties }));
}
