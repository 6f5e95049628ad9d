import { asText, compact, objectOf, type JsonObject } from '../json.js';
import type { RawOperation } from '../raw-operations.js';
import { dereference } from '../reference.js';
import type { Schema } from '../schema/schema.js';
import type { SchemaGraph } from '../schema/schema-graph.js';
import { listedMediaTypes, readContents, readExamples, schemaNodeOf, serializationOf } from './content.js';
import { extension, HiddenFields } from './extensions.js';
import { BINARY_TYPE, FORM_TYPE, JSON_TYPE, mediaKind, MULTIPART_TYPE } from './media-type.js';
import type { Body, Content } from './model-types.js';
import { bodyParameters, holdsFiles } from './parameters.js';

type WrittenBody = Omit<Body, 'hides' | 'hidingDepth'>;

export function readBody(graph: SchemaGraph, raw: RawOperation): Body | undefined {
  const body = raw.operation.requestBody ? requestBody(graph, raw.operation) : bodyFromParameters(graph, raw);
  if (!body?.contents.length) return undefined;
  const hidden = new HiddenFields(raw.operation);
  const isLoneUpload = body.contents.length === 1 && body.contents.every(isMislabelledUpload);
  const contents = body.contents.map((content) =>
    isLoneUpload ? { ...content, mediaType: MULTIPART_TYPE } : content,
  );
  return { ...body, contents, hides: (path) => hidden.hides(path, body.name), hidingDepth: hidden.depth };
}

function requestBody(graph: SchemaGraph, operation: JsonObject): WrittenBody | undefined {
  const node = dereference(graph.document, operation.requestBody);
  if (!node) return undefined;
  return {
    name: asText(extension(operation, 'x-codegen-request-body-name')),
    description: asText(node.description),
    required: node.required === true,
    contents: readContents(graph, node.content),
  };
}

/** Springdoc lists the parts of an upload under JSON unless the controller says what it consumes. */
function isMislabelledUpload({ mediaType, schema }: Content): boolean {
  const isDefault = mediaKind(mediaType) === 'json' || mediaType === '*/*';
  return isDefault && schema !== undefined && schema.name === undefined && hasFileField(schema);
}

function hasFileField(schema: Schema): boolean {
  return schema.properties.some((property) => holdsFiles(property.schema));
}

function bodyFromParameters(graph: SchemaGraph, raw: RawOperation): WrittenBody | undefined {
  const parameters = bodyParameters(graph, raw);
  const [first] = parameters;
  if (!first) return undefined;
  const consumes = listedMediaTypes(raw.operation.consumes, graph.document.consumes);
  const schema = graph.schemaOf(schemaNodeOf(first));
  const isUpload = holdsFiles(schema) && consumes.some((mediaType) => mediaKind(mediaType) === 'multipart');
  if (parameters.length > 1 || first.in !== 'body' || isUpload)
    return bodyOfFields(graph, parameters, consumes);

  const examples = readExamples(graph, first, schema);
  const mediaTypes = consumes.length > 0 ? consumes : [schema.isFile ? BINARY_TYPE : JSON_TYPE];
  const contents = mediaTypes.map((mediaType) => ({ mediaType, schema, examples, encoding: new Map() }));
  return {
    name: asText(first.name),
    description: asText(first.description),
    required: first.required === true,
    contents,
  };
}

/** Form fields, or the several `body` parameters that springfox writes for a method with several arguments. */
function bodyOfFields(graph: SchemaGraph, parameters: JsonObject[], consumes: string[]): WrittenBody {
  const nameOf = (parameter: JsonObject): string => asText(parameter.name) ?? '';
  const required = parameters.filter((parameter) => parameter.required === true).map(nameOf);
  const properties = objectOf(parameters.map((parameter) => [nameOf(parameter), fieldNodeOf(parameter)]));
  const schema = graph.schemaOf({ type: 'object', properties, required });
  // Each file is a part of its own, whatever the collection format says.
  const lists = parameters.filter((node) => node.type === 'array' && !holdsFiles(graph.schemaOf(node)));
  const encoding = new Map(lists.map((list) => [nameOf(list), serializationOf(list, 'query')]));
  const mediaTypes = fieldMediaTypes(schema, parameters, consumes);
  const contents = mediaTypes.map((mediaType) => ({ mediaType, schema, examples: [], encoding }));
  return { required: required.length > 0, contents };
}

function fieldNodeOf(parameter: JsonObject): JsonObject {
  const example = parameter.example ?? parameter['x-example'];
  const { description } = parameter;
  return { ...schemaNodeOf(parameter), ...compact({ description, example }) };
}

function fieldMediaTypes(schema: Schema, parameters: JsonObject[], consumes: string[]): string[] {
  if (hasFileField(schema)) return [MULTIPART_TYPE];
  const bodies = parameters.filter((parameter) => parameter.in === 'body');
  if (bodies.length === parameters.length) return consumes.length > 0 ? consumes : [JSON_TYPE];
  const forms = consumes.filter((mediaType) => ['form', 'multipart'].includes(mediaKind(mediaType)));
  if (forms.length > 0) return forms;
  return [bodies.length > 0 ? MULTIPART_TYPE : FORM_TYPE];
}
