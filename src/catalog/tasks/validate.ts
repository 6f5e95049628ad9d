import { openapi as schemas } from '@apidevtools/openapi-schemas';
import { Ajv2020, type ValidateFunction } from 'ajv/dist/2020.js';
import ajvDraft4 from 'ajv-draft-04';
import type { OpenAPI } from 'openapi-types';
import { messageOf } from '../../core/errors.js';
import type { JsonObject } from '../../openapi/json.js';
import { typeBelow, type NodeType } from '../../openapi/node-types.js';
import { findTarget, percentDecoded, referenceOf } from '../../openapi/reference.js';
import { walk } from '../../openapi/walk.js';
import { gunzipSync } from '../thread-zlib.js';

const maxFindings = 10;
const maxLength = 300;

export interface ValidationInput {
  gzip: Uint8Array;
  /** From reading the whole document, of which this may be a part. Those about the other parts are left out. */
  warnings: string[];
}

export async function validateDocument({ gzip, warnings }: ValidationInput): Promise<string[]> {
  const json = gunzipSync(gzip).toString();
  const applies = (warning: string): boolean => {
    const reference = /^The reference "(.*)" /s.exec(warning)?.[1];
    return reference === undefined || json.includes(JSON.stringify(reference));
  };
  return [...warnings.filter(applies), ...(await findingsOn(JSON.parse(json) as OpenAPI.Document))];
}

/** What the specification has against a document. It advises, and never decides whether one is shown. */
async function findingsOn(document: OpenAPI.Document): Promise<string[]> {
  if ('openapi' in document && /^3\.[2-9]/.test(document.openapi)) return [];
  const faults = await faultsOf(document).catch((error: unknown) => {
    const [first = '', ...details] = messageOf(error).trim().split('\n');
    return details.length > 0 ? details : [first];
  });
  const findings = [...new Set(faults.map((line) => line.trim()))];
  const shown = findings.slice(0, maxFindings).map((finding) => `Validation: ${finding.slice(0, maxLength)}`);
  const more = findings.length - shown.length;
  return more > 0 ? [...shown, `Validation: ${more} more findings.`] : shown;
}

/** Each part is checked once, where it is written. swagger-parser would check it again at each reference to it. */
async function faultsOf(document: OpenAPI.Document): Promise<string[]> {
  const faults = referenceFaults(document as unknown as JsonObject);
  const fits = validatorFor('openapi' in document ? document.openapi.slice(0, 3) : '2.0');
  if (!fits(document))
    faults.push(
      ...fits
        .errors!.slice(0, 10_000)
        .map(({ instancePath, message }) => `#${instancePath || '/'} ${message}`),
    );
  if (faults.length > 0 || !('swagger' in document)) return faults;
  // It knows the rules of Swagger 2 that no schema can state, such as that each path variable has a parameter.
  const { default: SwaggerParser } = await import('@apidevtools/swagger-parser');
  await SwaggerParser.validate(document, {
    resolve: { external: false },
    dereference: { circular: 'ignore' },
    validate: { schema: false },
  });
  return [];
}

function referenceFaults(document: JsonObject): string[] {
  const faults: string[] = [];
  walk(document, 'Document', (node, type) => {
    const reference = referenceOf(node);
    if (!reference?.startsWith('#/')) return;
    const keys = findTarget(document, reference)?.keys ?? [];
    // Gatefold also follows a reference that is written wrongly, and other tools do not.
    const pointer = ['#', ...keys.map((key) => key.replaceAll('~', '~0').replaceAll('/', '~1'))].join('/');
    if (pointer !== reference && pointer !== percentDecoded(reference))
      return void faults.push(`The reference "${reference}" leads nowhere.`);
    const found = keys.reduce<NodeType>(
      (at, key) => (/^\d+$/.test(key) && !at.endsWith('map') ? at : typeBelow(at, key)),
      'Document',
    );
    if (![type, 'Part', 'Other'].includes(found) && !['Part', 'Other'].includes(type))
      faults.push(`The reference "${reference}" leads to another kind of object than its place takes.`);
  });
  return faults;
}

const validators = new Map<string, ValidateFunction>();

function validatorFor(version: string): ValidateFunction {
  if (!validators.has(version)) validators.set(version, compile(version));
  return validators.get(version)!;
}

function compile(version: string): ValidateFunction {
  const options = { allErrors: true, strict: false, validateFormats: false };
  if (version !== '3.1')
    return new ajvDraft4.default(options).compile(version === '2.0' ? schemas.v2 : schemas.v3);
  // Ajv resolves this dynamic reference to the wrong schema: https://github.com/ajv-validator/ajv/issues/1573
  const schema = JSON.stringify(schemas.v31).replaceAll(
    '"$dynamicRef":"#meta"',
    () => '"$ref":"#/$defs/schema"',
  );
  return new Ajv2020(options).compile(JSON.parse(schema) as object);
}
