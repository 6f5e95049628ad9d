import { asObject, member } from '../../../openapi/json.js';
import {
  BINARY_TYPE,
  FORM_TYPE,
  JSON_TYPE,
  mediaKind,
  MULTIPART_TYPE,
  sendableMediaType,
} from '../../../openapi/model/media-type.js';
import type { Body, Content, Operation, Parameter } from '../../../openapi/model/model-types.js';
import { plainEntry, type Entry } from '../../../openapi/request/entries.js';
import { fieldEntries, isForm, sendableContents } from '../../../openapi/request/form-fields.js';
import { sampleText } from '../../../openapi/sample/sample-text.js';
import type { Draft } from './draft.js';
import { plainInput, spreadInputs, wholeInput, type Input } from './inputs.js';

/** A parameter or a field of a form body, with the inputs that make up its value. */
export interface FormEntry extends Entry {
  inputs: Input[];
}

/** One way to send the body: as fields, or as one text or file. */
export interface BodyForm {
  mediaType: string;
  content: Content;
  fields: FormEntry[];
  whole?: Input;
}

export interface Form {
  operation: Operation;
  parameters: FormEntry[];
  /** The likeliest first. */
  bodies: BodyForm[];
  /** The usual types that the document does not list. Generators often leave out an upload. */
  otherBodies: BodyForm[];
}

const usualTypes = [JSON_TYPE, FORM_TYPE, MULTIPART_TYPE, 'application/xml', 'text/plain', BINARY_TYPE];
const noContent = { examples: [], encoding: new Map() };

export function formOf(operation: Operation): Form {
  const { body, method } = operation;
  const contents = body ? sendableContents(body) : [];
  const byType = new Map(contents.map((content) => [sendableMediaType(content), content]));
  const others = (body || !/^(GET|HEAD)$/.test(method) ? usualTypes : [])
    .filter((type) => ![...byType.keys()].some((listed) => listed.startsWith(type)))
    .map((mediaType) => ({ ...((isForm(mediaType) && contents[0]) || noContent), mediaType }));
  return {
    operation,
    parameters: [...operation.parameters.map(parameterEntry), ...acceptEntry(operation)],
    bodies: Array.from(byType.values(), (content) => bodyForm(content, body)),
    otherBodies: others.map((content) => bodyForm(content, body)),
  };
}

export const chosenBody = ({ bodies, otherBodies }: Form, draft: Draft): BodyForm | undefined =>
  [...bodies, ...otherBodies].find(({ mediaType }) => mediaType === draft.mediaType) ?? bodies[0];

const inputsIn = (parameters: FormEntry[], bodies: BodyForm[]): Input[] => [
  ...parameters.flatMap(({ inputs }) => inputs),
  ...bodies.flatMap(({ fields, whole }) => whole ?? fields.flatMap(({ inputs }) => inputs)),
];

/** Those of every way to send the body. */
export const allInputs = (form: Form): Input[] =>
  inputsIn(form.parameters, [...form.bodies, ...form.otherBodies]);

export const addedFileInputs = ({ addedFiles = {} }: Draft): Input[] =>
  Object.entries(addedFiles).map(([id, name]) => ({ ...plainInput(id, name), kind: 'file' }));

/** Those that the form shows now. */
export function inputsOf(form: Form, draft: Draft): Input[] {
  const body = chosenBody(form, draft);
  return [
    ...inputsIn(form.parameters, body ? [body] : []),
    ...(body && !body.whole ? addedFileInputs(draft) : []),
  ];
}

function parameterEntry(parameter: Parameter): FormEntry {
  const { name, style, explode, mediaType, schema, examples, pathPattern } = parameter;
  const id = `${parameter.in}:${encodeURIComponent(name)}`;
  const described = { ...parameter, id, label: name, example: examples[0]?.value };
  // The name of an exploded object is never sent, and is often just the name of a Java argument.
  const label = style === 'form' && explode && schema.properties.length > 0 ? '' : name;
  const inputs = mediaType
    ? [wholeInput(described, schema.items && 'json')]
    : spreadInputs({ ...described, label });
  // A path has no empty segment, so an object there needs one of its fields even if it requires none.
  const needsOne = parameter.in === 'path' && !inputs.some(({ required }) => required);
  const needed = needsOne && (inputs.find(({ example }) => example.length > 0) ?? inputs[0]);
  return {
    ...parameter,
    inputs: inputs.map((input) => ({
      ...input,
      required: input.required || input === needed,
      hint: pathPattern,
    })),
  };
}

/** Offers a choice where the operation can answer in several media types. */
function acceptEntry({ parameters, responses }: Operation): FormEntry[] {
  const types = responses
    .filter(({ status }) => status.startsWith('2'))
    .flatMap(({ contents }) => contents.map(({ mediaType }) => mediaType));
  const options = [...new Set(types)].filter((type) => !type.includes('*'));
  if (options.length < 2 || parameters.some(({ name }) => name.toLowerCase() === 'accept')) return [];
  return [
    { ...plainEntry('header', 'Accept'), inputs: [{ ...plainInput('header:Accept', 'Accept'), options }] },
  ];
}

function bodyForm(content: Content, body: Body | undefined): BodyForm {
  const { schema, examples } = content;
  const mediaType = sendableMediaType(content);
  if (isForm(mediaType))
    return {
      mediaType,
      content,
      fields: fieldEntries(content, body).map((entry) => fieldEntry(entry, content)),
    };
  const isFile =
    schema?.isFile || (mediaKind(mediaType) === 'binary' && !schema?.type && examples.length === 0);
  const sample = isFile ? undefined : sampleText(content, { direction: 'request', hides: body?.hides });
  const whole: Input = {
    ...plainInput(`body:${mediaType}`, 'body'),
    kind: isFile ? 'file' : 'text',
    required: body?.required ?? false,
    example: sample === undefined ? [] : [sample],
  };
  return { mediaType, content, fields: [], whole };
}

function fieldEntry(entry: Entry, content: Content): FormEntry {
  const { name, required, schema } = entry;
  const example = member(asObject(content.examples[0]?.value ?? content.schema?.examples[0]), name);
  const described = {
    id: `form:${encodeURIComponent(name)}`,
    label: name,
    required,
    schema: schema!,
    example,
  };
  return { ...entry, inputs: entry.mediaType ? [wholeInput(described, 'json')] : spreadInputs(described) };
}
