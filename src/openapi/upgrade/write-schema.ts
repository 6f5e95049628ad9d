import {
  asArray,
  asObject,
  asText,
  compact,
  entriesOf,
  isNumeric,
  isObject,
  objectOf,
  type Json,
  type JsonObject,
} from '../json.js';
import { externalDocsOf } from '../model/extensions.js';
import { BINARY_TYPE } from '../model/media-type.js';
import { SCHEMA_LISTS, SCHEMA_MAPS, SUBSCHEMAS } from '../node-types.js';
import { referenceOf } from '../reference.js';
import type { Schema } from '../schema/schema.js';
import {
  allowsNull,
  coerce,
  declaredTypes,
  describesFile,
  limitsOf,
  writtenExamples,
} from '../schema/schema-keywords.js';
import type { SchemaComponents } from './schema-components.js';
import { writeExtensions } from './write-extensions.js';

const TEXTS = ['title', 'description', 'format', 'contentMediaType', 'contentEncoding', '$comment'];
const FLAGS = ['readOnly', 'writeOnly', 'deprecated'];
const AS_WRITTEN = ['const', 'minContains', 'maxContains', 'dependentRequired', 'xml'];

/** A schema object of any version as JSON Schema 2020-12. Keywords that no version knows are dropped. */
export function writeSchema(node: Json, components: SchemaComponents): Json {
  if (!isObject(node)) return node === false ? false : {};
  const schema = components.graph.schemaOf(node);
  const reference = referenceOf(node);
  const isUndefinedUpload = reference !== undefined && schema.missing !== undefined && schema.isFile;
  const write = (child: Json): Json => writeSchema(child, components);
  const each = (keywords: string[], convert: (value: Json) => Json | undefined): JsonObject | undefined => {
    let written: JsonObject | undefined;
    for (const keyword of keywords) {
      const value = node[keyword] === undefined ? undefined : convert(node[keyword]);
      if (value !== undefined) (written ??= {})[keyword] = value;
    }
    return written;
  };

  const annotations = {
    ...each(TEXTS, asText),
    ...each(FLAGS, (value) => value === true || undefined),
    ...valuesOf(node, schema),
    ...compact({ externalDocs: externalDocsOf(node) && compact({ ...externalDocsOf(node) }) }),
    ...writeExtensions(node, components),
  };
  const structure: JsonObject = {
    ...compact({
      $ref: reference === undefined || isUndefinedUpload ? undefined : components.rewriteReference(reference),
      type: typeOf(node),
      required: requiredOf(node),
      items: itemsOf(node, schema, write),
      discriminator: discriminatorOf(node, schema, components),
    }),
    ...limitsOf([node]),
    ...each(SCHEMA_MAPS, (map) => objectOf(entriesOf(map).map(([name, child]) => [name, write(child)]))),
    ...each(SCHEMA_LISTS, (list) => (asArray(list).length > 0 ? asArray(list).map(write) : undefined)),
    ...each(['additionalProperties', ...SUBSCHEMAS], (child) =>
      typeof child === 'boolean' ? child : write(child),
    ),
    ...each(AS_WRITTEN, (value) => value),
    ...(isUndefinedUpload || describesFile(node) ? fileKeywords(node) : {}),
  };
  const typed = allowsNull(node) ? orNull(structure, node) : structure;
  return { ...compact({ $ref: typed.$ref, type: typed.type }), ...annotations, ...typed };
}

function typeOf(node: JsonObject): Json | undefined {
  const types = declaredTypes(node);
  return types.length > 1 ? types : types[0];
}

function fileKeywords(node: JsonObject): JsonObject {
  return { type: 'string', format: 'binary', contentMediaType: asText(node.contentMediaType) ?? BINARY_TYPE };
}

function orNull(structure: JsonObject, { type: written }: JsonObject): JsonObject {
  const { type, $ref: reference, allOf, oneOf, anyOf } = structure;
  if (reference === undefined && allOf === undefined) {
    if (Array.isArray(oneOf))
      return { ...structure, oneOf: [...oneOf, { type: 'null' }], ...nullableType(type) };
    if (Array.isArray(anyOf))
      return { ...structure, anyOf: [...anyOf, { type: 'null' }], ...nullableType(type) };
    if (type !== undefined) return { ...structure, ...nullableType(type) };
    if ([written].flat().every((name) => name === 'null')) return { ...structure, type: 'null' };
  }
  return { anyOf: [structure, { type: 'null' }] };
}

function nullableType(type: Json | undefined): JsonObject {
  return type === undefined ? {} : { type: [type, 'null'].flat() };
}

/** The enum, default and examples of this one schema object, in the schema's type. */
function valuesOf(node: JsonObject, schema: Schema): JsonObject {
  const typed = (values: Json[]): Json[] | undefined =>
    values.length > 0 ? values.map((value) => coerce(value, schema.types)) : undefined;
  return compact({
    enum: node.enum === undefined ? undefined : schema.enum && typed(asArray(node.enum)),
    default: node.default === undefined ? undefined : schema.default,
    examples: typed(writtenExamples(node)),
  });
}

function requiredOf(node: JsonObject): Json[] | undefined {
  const flagged = entriesOf(node.properties).filter(([, property]) => asObject(property).required === true);
  const listed = asArray(node.required).filter((name) => typeof name === 'string' || isNumeric(name));
  const names = new Set([...listed.map(String), ...flagged.map(([name]) => name)]);
  return names.size > 0 ? [...names] : undefined;
}

function itemsOf(node: JsonObject, schema: Schema, write: (child: Json) => Json): Json | undefined {
  if (node.items === false) return false;
  const written = Array.isArray(node.items) ? node.items[0] : node.items;
  const hasMisplacedEnum = asArray(node.enum).length > 0 && !schema.enum;
  if (hasMisplacedEnum) return write({ enum: asArray(node.enum), ...asObject(written) });
  if (written !== undefined) return write(written);
  return declaredTypes(node).includes('array') && !node.prefixItems ? {} : undefined;
}

/** The mapping is spelled out, since the values that it would imply are names that may have been changed. */
function discriminatorOf(node: JsonObject, schema: Schema, components: SchemaComponents): Json | undefined {
  const propertyName = asText(node.discriminator) ?? asText(asObject(node.discriminator).propertyName);
  if (propertyName === undefined) return undefined;
  const mapping = new Map<string, string>();
  for (const [value, reference] of entriesOf(asObject(node.discriminator).mapping)) {
    if (typeof reference === 'string') mapping.set(value, components.rewriteReference(reference));
  }
  const choice = schema.choices.find(({ discriminator }) => discriminator === propertyName);
  for (const {
    values: [value],
    schema: branch,
  } of choice?.branches ?? []) {
    if (value === undefined || branch.name === undefined || mapping.has(value)) continue;
    mapping.set(value, components.referenceToNamed(branch.name));
  }
  return compact({ propertyName, mapping: mapping.size > 0 ? objectOf(mapping) : undefined });
}
