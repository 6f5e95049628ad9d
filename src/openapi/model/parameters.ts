import { asArray, asText, type JsonObject } from '../json.js';
import { fixedQuery, pathPatterns, pathVariables, type PathKey } from '../path-key.js';
import type { RawOperation } from '../raw-operations.js';
import { dereference } from '../reference.js';
import type { Schema } from '../schema/schema.js';
import type { SchemaGraph } from '../schema/schema-graph.js';
import { readContents, readHeader, schemaNodeOf, serializationOf } from './content.js';
import { extensionsOf, HiddenFields } from './extensions.js';
import { FORM_TYPE } from './media-type.js';
import type { Parameter, ParameterLocation } from './model-types.js';

const LOCATIONS: ParameterLocation[] = ['path', 'query', 'header', 'cookie'];

/** The same for two parameters that a request cannot tell apart. A header's name has no case. */
export function identityOf({ in: place, name }: JsonObject): string {
  return `${asText(place)} ${place === 'header' ? asText(name)?.toLowerCase() : asText(name)}`;
}

/** The parameters as written, of the path and then of the operation. A repeated one replaces the earlier. */
function declaredParameters(graph: SchemaGraph, { pathItem, operation }: RawOperation): JsonObject[] {
  const declared = new Map<string, JsonObject>();
  for (const node of [...asArray(pathItem.parameters), ...asArray(operation.parameters)]) {
    const parameter = dereference(graph.document, node);
    if (parameter) declared.set(identityOf(parameter), parameter);
  }
  return [...declared.values()];
}

export function holdsFiles(schema: Schema): boolean {
  return (schema.items ?? schema).isFile;
}

function belongsInBody(graph: SchemaGraph, { operation }: RawOperation, node: JsonObject): boolean {
  if (operation.requestBody) return false;
  if (node.in === 'body' || node.in === 'formData') return true;
  // Generators take a Spring `@RequestParam MultipartFile` for a query parameter.
  return node.in === 'query' && holdsFiles(graph.schemaOf(schemaNodeOf(node)));
}

export function bodyParameters(graph: SchemaGraph, raw: RawOperation): JsonObject[] {
  return declaredParameters(graph, raw).filter((node) => belongsInBody(graph, raw, node));
}

export function readParameters(graph: SchemaGraph, raw: RawOperation, key: PathKey): Parameter[] {
  const hidden = new HiddenFields(raw.operation);
  const variables = pathVariables(key.path);
  const fixed = fixedQuery(key);
  const declared = declaredParameters(graph, raw)
    .filter((node) => !belongsInBody(graph, raw, node))
    .flatMap((node) => readParameter(graph, node) ?? [])
    .filter(({ name, in: location }) => {
      if (location === 'path') return variables.includes(name);
      return location === 'query' ? !hidden.hides(name) && !fixed.get(name) : !hidden.ignores(name);
    });

  const isDeclared = (name: string, location: ParameterLocation): boolean =>
    declared.some((parameter) => parameter.in === location && parameter.name === name);
  const implied: JsonObject[] = [
    ...variables
      .filter((name) => !isDeclared(name, 'path'))
      .map((name) => ({ name, in: 'path', type: 'string' })),
    ...[...fixed].filter(([name]) => !isDeclared(name, 'query')).map(fixedParameter),
  ];
  const parameters = [...implied.flatMap((node) => readParameter(graph, node) ?? []), ...declared];
  for (const [name, pathPattern] of pathPatterns(key.template ?? '')) {
    const variable = parameters.find((parameter) => parameter.in === 'path' && parameter.name === name);
    if (variable) variable.pathPattern = pathPattern;
  }
  return parameters;
}

/** A query written into the path key is how Spring's `params = "region=CA"` is documented. */
function fixedParameter([name, value]: [string, string]): JsonObject {
  return { name, in: 'query', required: true, type: 'string', ...(value && { enum: [value] }) };
}

function readParameter(graph: SchemaGraph, node: JsonObject): Parameter | undefined {
  const name = asText(node.name);
  const location = node.in === 'querystring' ? 'query' : LOCATIONS.find((known) => known === node.in);
  if (name === undefined || !location) return undefined;
  const header = readHeader(graph, name, node);
  // A 3.2 `querystring` that is a form is sent exactly as an exploded object is.
  const isWholeQuery = node.in === 'querystring' && header.mediaType === FORM_TYPE;
  return Object.assign(header, serializationOf(node, location), {
    in: location,
    required: header.required || location === 'path',
    mediaType: isWholeQuery ? undefined : header.mediaType,
    querystring: node.in === 'querystring' ? readContents(graph, node.content)[0] : undefined,
    extensions: extensionsOf(node),
  });
}
