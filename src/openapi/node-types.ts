/** Keywords of JSON Schema whose value is one schema, besides `items` and `additionalProperties`. */
export const SUBSCHEMAS = [
  ...['not', 'if', 'then', 'else', 'contains', 'contentSchema'],
  ...['propertyNames', 'unevaluatedItems', 'unevaluatedProperties'],
];
export const SCHEMA_LISTS = ['allOf', 'oneOf', 'anyOf', 'prefixItems'];
export const SCHEMA_MAPS = ['properties', 'patternProperties', 'dependentSchemas'];

/** The methods that have a field of their own in a 3.1 path item. */
export const FIXED_METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace'];

/** Where a 3.1 document keeps what 3.2 has in `query` and `additionalOperations`. */
export const ADDITIONAL_OPERATIONS = 'x-oai-additionalOperations';

/**
 * `Data` is an example or a default, and `Constant` a value of `enum` or `const`. No keyword means anything in them.
 * `Part` was moved out of its place, and may be of any kind. `Other` is an extension, or holds only text.
 */
type Kind =
  | ('Document' | 'Components' | 'PathItem' | 'Operation' | 'Parameter' | 'Message' | 'Content' | 'Schema')
  | ('Example' | 'Link' | 'Data' | 'Constant' | 'Part' | 'Other');

/** The keys of a map are names that the document chose. A list has the type of its items. */
export type NodeType = Kind | `${Kind} map` | 'PathItem map map';

type Fields = Record<string, NodeType>;

const all = (type: NodeType, keys: string | string[]): Fields =>
  Object.fromEntries((typeof keys === 'string' ? keys.split(/\s+/) : keys).map((key) => [key, type]));

const Schema: Fields = {
  ...all('Schema', [...SUBSCHEMAS, ...SCHEMA_LISTS, 'items', 'additionalItems', 'additionalProperties']),
  ...all('Schema map', [...SCHEMA_MAPS, 'dependencies', '$defs', 'definitions']),
  ...all('Data', 'default example examples x-example x-examples'),
  ...all('Constant', 'enum const'),
  ...all('Other', '$ref title description type format required nullable deprecated readOnly writeOnly'),
  ...all('Other', 'minimum maximum exclusiveMinimum exclusiveMaximum multipleOf minLength maxLength pattern'),
  ...all('Other', 'minItems maxItems uniqueItems minContains maxContains minProperties maxProperties'),
  ...all('Other', 'dependentRequired contentEncoding contentMediaType discriminator xml externalDocs'),
};

/** A media type, or the encoding of one of its fields. */
const Content: Fields = {
  ...all('Schema', 'schema itemSchema'),
  ...all('Content', 'prefixEncoding itemEncoding'),
  ...all('Other', '$ref contentType style explode allowReserved'),
  ...all('Data', 'example x-example'),
  examples: 'Example map',
  encoding: 'Content map',
  headers: 'Parameter map',
};

/** Also a header. In Swagger 2 it has the keywords of its schema among its own. */
const Parameter: Fields = {
  ...Schema,
  ...Content,
  ...all('Other', 'name in collectionFormat'),
  content: 'Content map',
};

/** A request body or a response. */
const Message: Fields = {
  ...all('Other', '$ref summary description required'),
  schema: 'Schema',
  examples: 'Data',
  content: 'Content map',
  headers: 'Parameter map',
  links: 'Link map',
};

const Operation: Fields = {
  ...all('Other', 'tags summary description operationId deprecated security servers consumes produces'),
  parameters: 'Parameter',
  requestBody: 'Message',
  responses: 'Message map',
  callbacks: 'PathItem map map',
};

const PathItem: Fields = {
  ...all('Operation', [...FIXED_METHODS, 'query']),
  ...all('Operation map', ['additionalOperations', ADDITIONAL_OPERATIONS]),
  ...all('Other', '$ref summary description servers'),
  parameters: 'Parameter',
};

const Example = all('Data', 'value dataValue');

/** The keywords of Swagger 2 and OpenAPI 3.0 to 3.2. Where two versions share one, they agree on its type. */
const KINDS: Record<Kind, Fields> = {
  ...{ Schema, Content, Parameter, Message, Operation, PathItem, Example },
  Document: {
    ...all('Other', 'info servers host basePath consumes produces tags security securityDefinitions'),
    ...all('PathItem map', 'paths webhooks x-webhooks'),
    ...all('Part map', 'x-bundled x-gatefold-shared'),
    'x-gatefold-kept': 'Part',
    components: 'Components',
    definitions: 'Schema map',
    parameters: 'Parameter map',
    responses: 'Message map',
  },
  Components: {
    ...all('Parameter map', 'parameters headers'),
    ...all('Message map', 'requestBodies responses'),
    schemas: 'Schema map',
    examples: 'Example map',
    links: 'Link map',
    callbacks: 'PathItem map map',
    pathItems: 'PathItem map',
    mediaTypes: 'Content map',
    securitySchemes: 'Other map',
  },
  Link: all('Data', 'parameters requestBody'),
  Part: { ...Example, ...Message, ...Operation, ...PathItem, ...Parameter, variables: 'Other' },
  Other: { example: 'Data', properties: 'Other map' },
  Data: {},
  Constant: {},
};

export const isData = (type: NodeType): boolean => type === 'Data' || type === 'Constant';

/** For each type, its keywords and the type of any other member. */
export const NODE_TYPES = {} as Record<NodeType, { keywords: Map<string, NodeType>; others: NodeType }>;
for (const [kind, fields] of Object.entries(KINDS) as [Kind, Fields][]) {
  const others = isData(kind) || kind === 'Part' ? kind : 'Other';
  NODE_TYPES[kind] = { keywords: new Map(Object.entries(fields)), others };
  NODE_TYPES[`${kind} map`] = { keywords: new Map(), others: kind };
}
NODE_TYPES['PathItem map map'] = { keywords: new Map(), others: 'PathItem map' };

export function typeBelow(type: NodeType, key: string): NodeType {
  const { keywords, others } = NODE_TYPES[type];
  return keywords.get(key) ?? (type === 'Part' && key.startsWith('x-') ? 'Other' : others);
}
