import type { Problem } from '../problem.js';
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

/** One source for each document in the text. */
export function readDocuments(
  text: string,
  format: Format,
  name: string,
  problems: Problem[],
): PropertySource[] {
  // Marks also turn up where files were joined, and DOS editors end a file with Ctrl-Z.
  const clean = text
    .replace(/\r\n?/g, '\n')
    .replace(/^\uFEFF+/gm, '')
    .replace(/\cZ\s*$/, '');
  return readers[format](clean, name, problems).map((properties) => ({ properties }));
}
