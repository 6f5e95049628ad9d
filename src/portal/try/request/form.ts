import { asObject, member } from '../../../openapi/json.js';
import {
  mediaKind,
  MULTIPART_TYPE,
  preferredContent,
  sendableMediaType,
} from '../../../openapi/model/media-type.js';
import type {
  Body,
  Content,
  Operation,
  Parameter,
  Serialization,
} from '../../../openapi/model/model-types.js';
import { holdsFiles } from '../../../openapi/model/parameters.js';
import { sampleText } from '../../../openapi/sample/sample-text.js';
import { variantsOf, visibleProperties } from '../../../openapi/schema/fields.js';
import type { Property } from '../../../openapi/schema/schema.js';
import type { Pair } from './api-request.js';
import type { Draft } from './draft.js';
import { spreadInputs, wholeInput, type Input } from './inputs.js';

/** A parameter or a field of a form body, with the inputs that make up its value. */
export interface Entry extends Serialization {
  in: Pair['in'] | 'path';
  name: string;
  /** Set where the value is written in a media type instead of a style. */
  contentType?: string;
  /** Of a path variable that spans segments, as `{name=shelves/*}` does. */
  keepsSlashes?: boolean;
  inputs: Input[];
}

/** One way to send the body: as fields, or as one text or file. */
export interface BodyForm {
  mediaType: string;
  content: Content;
  fields: Entry[];
  whole?: Input;
}

export interface Form {
  operation: Operation;
  parameters: Entry[];
  /** The preferred one first. */
  bodies: BodyForm[];
}

const exploded: Serialization = { style: 'form', explode: true, allowReserved: false };

export function formOf(operation: Operation): Form {
  const parameters = operation.parameters.map(parameterEntry);
  const { body } = operation;
  return {
    operation,
    parameters: [...parameters, ...acceptEntry(operation)],
    bodies: body ? bodyForms(body) : [],
  };
}

export const chosenBody = ({ bodies }: Form, draft: Draft): BodyForm | undefined =>
  bodies.find(({ mediaType }) => mediaType === draft.mediaType) ?? bodies[0];

const inputsIn = (parameters: Entry[], bodies: BodyForm[]): Input[] => [
  ...parameters.flatMap(({ inputs }) => inputs),
  ...bodies.flatMap(({ fields, whole }) => whole ?? fields.flatMap(({ inputs }) => inputs)),
];

/** Those of every way to send the body. */
export const allInputs = ({ parameters, bodies }: Form): Input[] => inputsIn(parameters, bodies);

/** Those that the form shows now. */
export function inputsOf(form: Form, draft: Draft): Input[] {
  const body = chosenBody(form, draft);
  return inputsIn(form.parameters, body ? [body] : []);
}

function parameterEntry(parameter: Parameter): Entry {
  const { name, in: location, style, explode, allowReserved, mediaType, schema, examples } = parameter;
  const { required, description, pathPattern } = parameter;
  const id = `${location}:${encodeURIComponent(name)}`;
  const described = { id, label: name, required, description, schema, example: examples[0]?.value };
  // The name of an exploded object is never sent, and is often just the name of a Java argument.
  const label = style === 'form' && explode && schema.properties.length > 0 ? '' : name;
  const isText = mediaType !== undefined && schema.items !== undefined;
  const inputs = mediaType
    ? [wholeInput(described, isText ? 'json' : undefined)]
    : spreadInputs({ ...described, label });
  const entry = { in: location, name, style, explode, allowReserved, contentType: mediaType, inputs };
  if (pathPattern === undefined) return entry;
  const keepsSlashes = /\/|\*\*/.test(pathPattern);
  return { ...entry, keepsSlashes, inputs: inputs.map((input) => ({ ...input, hint: pathPattern })) };
}

/** Offers a choice where the operation can answer in several media types. */
function acceptEntry({ parameters, responses }: Operation): Entry[] {
  const contents = responses
    .filter(({ status }) => status.startsWith('2'))
    .flatMap((response) => response.contents);
  const options = [...new Set(contents.map(({ mediaType }) => mediaType))].filter(
    (type) => !type.includes('*'),
  );
  if (options.length < 2 || parameters.some(({ name }) => name.toLowerCase() === 'accept')) return [];
  const input: Input = {
    id: 'header:Accept',
    label: 'Accept',
    keys: [],
    kind: 'text',
    required: false,
    options,
    example: [],
  };
  return [{ ...exploded, style: 'simple', in: 'header', name: 'Accept', inputs: [input] }];
}

function bodyForms(body: Body): BodyForm[] {
  const preferred = preferredContent(body.contents)!;
  const contents = [preferred, ...body.contents.filter((content) => content !== preferred)];
  const byType = new Map(contents.map((content) => [sendableMediaType(content), content]));
  const declared = [...byType].map(([mediaType, content]) => bodyForm(body, content, mediaType));
  const { schema } = preferred;
  // Generators write JSON for any controller that does not say what it consumes, so an upload is always offered.
  const isUpload = Boolean(
    schema?.items?.isFile || schema?.properties.some((field) => holdsFiles(field.schema)),
  );
  const multipart = declared.find(({ mediaType }) => mediaKind(mediaType) === 'multipart');
  const upload = multipart ?? bodyForm(body, preferred, MULTIPART_TYPE);
  if (isUpload) return [upload, ...declared.filter((form) => form !== upload)];
  return multipart || upload.fields.length === 0 || schema?.isFile ? declared : [...declared, upload];
}

function bodyForm(body: Body, content: Content, mediaType: string): BodyForm {
  const kind = mediaKind(mediaType);
  if (kind === 'form' || kind === 'multipart') {
    const fields = propertiesOf(body, content).map((property) => fieldEntry(property, content, kind));
    return { mediaType, content, fields };
  }
  const { schema } = content;
  const isFile = schema?.isFile || (kind === 'binary' && !schema?.type && content.examples.length === 0);
  const sample = isFile ? undefined : sampleText(content, { direction: 'request', hides: body.hides });
  const whole: Input = {
    id: `body:${mediaType}`,
    label: 'body',
    keys: [],
    kind: isFile ? 'file' : 'text',
    required: body.required,
    example: sample === undefined ? [] : [sample],
  };
  return { mediaType, content, fields: [], whole };
}

function propertiesOf({ name, required, hides }: Body, { schema }: Content): Property[] {
  if (!schema) return [];
  if (holdsFiles(schema)) return [{ name: name ?? (schema.items ? 'files' : 'file'), required, schema }];
  const view = { direction: 'request', hides } as const;
  const ofBranches = variantsOf(schema)
    .flatMap((variant) => visibleProperties(variant, view, ''))
    .map((property) => ({ ...property, required: false }));
  const all = [...visibleProperties(schema, view, ''), ...ofBranches];
  return all.filter((property, index) => all.findIndex((other) => other.name === property.name) === index);
}

function fieldEntry(
  { name, required, schema }: Property,
  content: Content,
  kind: 'form' | 'multipart',
): Entry {
  const encoding = content.encoding.get(name);
  const example = member(asObject(content.examples[0]?.value ?? content.schema?.examples[0]), name);
  const described = { id: `form:${encodeURIComponent(name)}`, label: name, required, schema, example };
  const whole = wholeInput(described);
  const contentType = encoding?.contentType;
  const entry: Entry = { ...exploded, ...encoding, in: 'form', name, inputs: [whole] };
  if (whole.kind === 'list' && contentType && mediaKind(contentType) === 'json') {
    return { ...entry, inputs: [wholeInput(described, 'json')] };
  }
  if (whole.kind !== 'json') return entry;
  const isStyled = encoding && !contentType && (kind === 'form' || encoding.style === 'deepObject');
  return isStyled
    ? { ...entry, inputs: spreadInputs(described) }
    : { ...entry, contentType: contentType ?? 'application/json' };
}
