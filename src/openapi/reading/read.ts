import { asText, entriesOf, isObject, keysOf, parseJson, type Json, type JsonObject } from '../json.js';
import { decodeText } from './decode.js';
import { DocumentError } from './document-error.js';
import { resolveIdentifiers } from './identifiers.js';
import { isTooDense, TOO_DENSE } from './json-density.js';
import { correctLetterCase } from './letter-case.js';
import { checkNesting } from './nesting.js';
import { parseYaml } from './parse-yaml.js';

export interface ReadDocument {
  document: JsonObject;
  warnings: string[];
}

export interface ReadOptions {
  contentType?: string;
  /** The limit of this thread's heap, in bytes. YAML that would not fit is refused. */
  heapSize?: number;
}

/** Reads a Swagger or OpenAPI document in any of the shapes that services send. Throws a DocumentError. */
export function readDocument(bytes: Uint8Array, options: ReadOptions = {}): ReadDocument {
  const value = readData(bytes, options);
  const found = unwrap(value, []);
  if (!found) throw new DocumentError(whyNotADocument(value));
  const { document, layers } = found;
  const warnings = [
    ...versionWarnings(document),
    ...correctLetterCase(document),
    ...resolveIdentifiers(document),
  ];
  if (layers.length > 0) {
    warnings.push(
      `The document came ${layers.join(', ')}, and was unwrapped. ` +
        "Exempt its endpoint from the service's response advice and message converters.",
    );
  }
  return { document, warnings };
}

/** Reads any JSON or YAML, such as a file that a document refers to. */
export function readData(bytes: Uint8Array, { contentType, heapSize }: ReadOptions = {}): Json {
  const text = decodeText(bytes, contentType);
  if (text.trim() === '') throw new DocumentError('it is empty.');
  if (/^\s*</.test(text)) {
    const kind = /<(!doctype html|html|head|body)\b/i.test(text.slice(0, 1000))
      ? 'an HTML page, not a document. The path may be wrong, or lead to a login page'
      : 'XML, not a document. The service may prefer an XML message converter to JSON';
    throw new DocumentError(`it is ${kind}.`);
  }
  return parseText(text, heapSize);
}

function parseText(text: string, heapSize?: number): Json {
  if (isTooDense(text)) throw new DocumentError(`it has ${TOO_DENSE}.`);
  if (!/^\s*(["[{]|\/[/*])/.test(text)) return parseYaml(text, heapSize);
  let value;
  try {
    value = parseJson(text);
  } catch (error) {
    return parseFlowYaml(text, error as SyntaxError, heapSize);
  }
  checkNesting(value);
  return value;
}

/** YAML can start as JSON does. It also reads JSON with a trailing comma or single quotes. */
function parseFlowYaml(text: string, jsonError: SyntaxError, heapSize?: number): Json {
  const position = Number(/at position (\d+)/.exec(jsonError.message)?.[1] ?? NaN);
  const place = position >= 0 ? ` at line ${text.slice(0, position).split('\n').length}` : '';
  const cause = jsonError.message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, '');
  const refusal = new DocumentError(`it is not valid JSON${place}: ${cause}. It may have been cut short.`);
  // YAML would take a comment for part of the next key, and lose that key without a word.
  if (/^\/[/*]/.test(text.slice(position)) || /^\s*\/[/*]/m.test(text)) {
    throw new DocumentError(`it is not valid JSON${place}: remove its comments.`);
  }
  try {
    return parseYaml(text, heapSize);
  } catch {
    throw refusal;
  }
}

function isDocument(value: Json): value is JsonObject {
  return isObject(value) && /^\d/.test(asText(value.openapi ?? value.swagger) ?? '');
}

const MAX_LAYERS = 4;

/** Looks inside quoted JSON, base64 and response envelopes. `layers` says what was taken off. */
function unwrap(value: Json, layers: string[]): { document: JsonObject; layers: string[] } | undefined {
  if (isDocument(value)) return { document: value, layers };
  if (layers.length === MAX_LAYERS) return undefined;
  if (typeof value === 'string') {
    const inner = decodeString(value);
    return inner && unwrap(inner.value, [...layers, inner.layer]);
  }
  for (const [key, member] of entriesOf(value)) {
    const found = unwrap(member, [...layers, `inside the field "${key}"`]);
    if (found) return found;
  }
  return undefined;
}

function decodeString(text: string): { value: Json; layer: string } | undefined {
  try {
    if (/(openapi|swagger)\W+\d/.test(text)) return { value: parseText(text), layer: 'as quoted text' };
    if (text.length < 20 || /[^\w+/=\s-]/.test(text)) return undefined;
    const binary = atob(text.replaceAll('-', '+').replaceAll('_', '/'));
    const bytes = new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index));
    return { value: readData(bytes), layer: 'as base64' };
  } catch {
    return undefined;
  }
}

function whyNotADocument(value: Json): string {
  const problem = 'it is not a Swagger or OpenAPI document';
  if (Array.isArray(value)) return `${problem} but a list. Is this the address of the list of groups?`;
  if (!isObject(value)) return `${problem} but plain text.`;
  if (value.swaggerVersion)
    return 'it is Swagger 1.x, which is not supported. Convert it to Swagger 2 or later.';
  const message = asText(value.message) ?? asText(value.msg) ?? asText(value.error);
  if (message) return `${problem} but a reply that says "${message.slice(0, 200)}".`;
  const keys = keysOf(value).slice(0, 6).join(', ').slice(0, 200) || 'none';
  return `${problem}: it has no "openapi" or "swagger" version (its fields: ${keys}).`;
}

function versionWarnings(document: JsonObject): string[] {
  const version = asText(document.openapi ?? document.swagger) ?? '';
  const isKnown = /^(2(\.0)?|3(\.[012])?)(\.\d+)?(-.*)?$/.test(version);
  return isKnown ? [] : [`Version ${version} is not known here, so parts of the document may not show.`];
}
