import type { JsonObject } from '../../openapi/json.js';
import type { Operation } from '../../openapi/model/model-types.js';
import { buildModel } from '../../openapi/model/model.js';
import type { Schema } from '../../openapi/schema/schema.js';
import { foldForSearch, type SearchField } from '../search-fields.js';

export interface SearchRow {
  key: string;
  method: string;
  path: string;
  summary: string;
  tags: string[];
  deprecated: boolean;
  /** Folded for search. */
  text: Record<SearchField, string>;
}

/** In a large API nearly every schema leads to every other, so only the nearest ones count. */
const maxSchemas = 40;
const maxFieldText = 8000;
const maxDescription = 1000;
/** A short description is a label, and in Chinese documents the only name that readers know. */
const maxLabel = 40;

export function searchRowsOf(document: JsonObject): SearchRow[] {
  return buildModel(document).operations.map((operation) => {
    const { key, method, summary = '', tags, deprecated, operationId = '', description = '' } = operation;
    const path = operation.basePath + operation.path;
    const parameters = operation.parameters.map((parameter) =>
      labelled(parameter.name, parameter.description),
    );
    const text = {
      path: foldForSearch(`${method} ${path}`),
      summary: foldForSearch(`${summary}\n${operationId}`),
      tag: foldForSearch(tags.join('\n')),
      parameter: foldForSearch(parameters.join('\n')),
      field: foldForSearch(fieldsOf(operation).join('\n').slice(0, maxFieldText)),
      description: foldForSearch(description.slice(0, maxDescription)),
    };
    return { key, method, path, summary, tags, deprecated, text };
  });
}

function labelled(name: string, description = ''): string {
  return description.length <= maxLabel ? `${name} ${description}` : name;
}

/** Names of models and their fields, nearest first. */
function fieldsOf({ parameters, body, responses }: Operation): string[] {
  const contents = [...(body?.contents ?? []), ...responses.flatMap((response) => response.contents)];
  const schemas = new Set<Schema>();
  const add = (schema: Schema | false | undefined): void => {
    if (!schema || schemas.size >= maxSchemas) return;
    const inner = schema.items ?? schema;
    if (inner.properties.length > 0 || inner.items || inner.additionalProperties || inner.choice) {
      schemas.add(inner.definition);
    }
  };
  for (const { schema } of [...contents, ...parameters]) add(schema);
  const words = new Set<string>();
  for (const schema of schemas) {
    if (schema.name) words.add(schema.name);
    for (const property of schema.properties) {
      words.add(labelled(property.name, property.schema.description));
      add(property.schema);
    }
    add(schema.items);
    add(schema.additionalProperties);
    for (const branch of schema.choice?.branches ?? []) add(branch.schema);
  }
  return [...words];
}
