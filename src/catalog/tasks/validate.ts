import SwaggerParser from '@apidevtools/swagger-parser';
import { openapi as schemas } from '@apidevtools/openapi-schemas';
import { Ajv2020, type ValidateFunction } from 'ajv/dist/2020.js';
import ajvDraft4 from 'ajv-draft-04';
import type { OpenAPI } from 'openapi-types';
import { messageOf } from '../../core/errors.js';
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

/** What swagger-parser has against a document. It advises, and never decides whether one is shown. */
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

/** swagger-parser compiles the specification's schema anew for each document, so that one step is taken here. */
async function faultsOf(document: OpenAPI.Document): Promise<string[]> {
  const options = { resolve: { external: false }, dereference: { circular: 'ignore' } } as const;
  await SwaggerParser.dereference(document, options);
  const fits = validatorFor('openapi' in document ? document.openapi.slice(0, 3) : '2.0');
  if (!fits(document))
    return fits.errors!.map(({ instancePath, message }) => `#${instancePath || '/'} ${message}`);
  if ('swagger' in document)
    await SwaggerParser.validate(document, { ...options, validate: { schema: false } });
  return [];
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
