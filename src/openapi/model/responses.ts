import {
  asObject,
  asText,
  entriesOf,
  isObject,
  keysOf,
  member,
  objectOf,
  type Json,
  type JsonObject,
} from '../json.js';
import { dereference } from '../reference.js';
import type { SchemaGraph } from '../schema/schema-graph.js';
import { listedMediaTypes, readContents, readExamples, readHeader } from './content.js';
import { BINARY_TYPE, JSON_TYPE } from './media-type.js';
import type { Content, Response } from './model-types.js';

/** Services list their own error codes, such as 10001, as responses. A valid document needs a prefix for them. */
export const BUSINESS_CODE_PREFIX = 'x-code-';

export function readResponses(graph: SchemaGraph, operation: JsonObject): Response[] {
  const resolved = (map: Json | undefined): [string, JsonObject][] =>
    entriesOf(map).map(([name, node]) => [name, asObject(dereference(graph.document, node))]);

  return resolved(operation.responses)
    .filter(([key]) => !key.startsWith('x-') || key.startsWith(BUSINESS_CODE_PREFIX))
    .map(([key, response]) => ({
      status: /^\dxx$/i.test(key) ? key.toUpperCase() : key.replace(BUSINESS_CODE_PREFIX, ''),
      description: asText(response.description) ?? asText(response.summary),
      headers: resolved(response.headers).map(([name, header]) => readHeader(graph, name, header)),
      contents: response.content
        ? readContents(graph, response.content)
        : producedContents(graph, operation, response),
      links: objectOf(resolved(response.links)),
    }));
}

/** The one to show first: a success that has a body, if there is one. */
export const mainResponse = (responses: Response[]): Response | undefined =>
  responses.find(({ status, contents }) => status.startsWith('2') && contents[0]) ?? responses[0];

/** Swagger 2 has one schema for all the media types in `produces`, and examples by media type. */
function producedContents(graph: SchemaGraph, operation: JsonObject, response: JsonObject): Content[] {
  const schema = isObject(response.schema) ? graph.schemaOf(response.schema) : undefined;
  const examples = asObject(response.examples);
  const produces = schema ? listedMediaTypes(operation.produces, graph.document.produces) : [];
  const mediaTypes = new Set([...produces, ...keysOf(examples)]);
  if (schema && mediaTypes.size === 0) mediaTypes.add(schema.isFile ? BINARY_TYPE : JSON_TYPE);
  return Array.from(mediaTypes, (mediaType) => ({
    mediaType,
    schema,
    examples: readExamples(graph, { example: member(examples, mediaType) ?? null }, schema),
    encoding: new Map(),
  }));
}
