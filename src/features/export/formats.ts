import type { Format } from './format.js';

function format(
  id: string,
  label: string,
  extension: string,
  mediaType: string,
  load: Format['load'],
): Format {
  return { id, label, extension, mediaType, load };
}

const WORD = 'application/vnd.openxmlformats-officedocument.wordprocessingml.document';
const JSON_TYPE = 'application/json';
const YAML = 'application/yaml';

export const formats: readonly Format[] = [
  format('html', 'HTML', 'html', 'text/html', () => import('./formats/html.js')),
  format('docx', 'Word', 'docx', WORD, () => import('./formats/docx.js')),
  format('markdown', 'Markdown', 'md', 'text/markdown', () => import('./formats/markdown.js')),
  format('postman', 'Postman', 'postman_collection.json', JSON_TYPE, () => import('./formats/postman.js')),
  format('openapi-json', 'OpenAPI JSON', 'json', JSON_TYPE, () => import('./formats/openapi-json.js')),
  format('openapi-yaml', 'OpenAPI YAML', 'yaml', YAML, () => import('./formats/openapi-yaml.js')),
];

export function formatNamed(id: string): Format {
  const found = formats.find((candidate) => candidate.id === id);
  if (found) return found;
  const known = formats.map((candidate) => candidate.id).join(', ');
  throw new Error(`There is no format ${JSON.stringify(id)}. Use one of: ${known}`);
}
