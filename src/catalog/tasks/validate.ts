import { gunzipSync } from 'node:zlib';
import SwaggerParser from '@apidevtools/swagger-parser';
import type { OpenAPI } from 'openapi-types';
import { messageOf } from '../../config/problem.js';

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
  try {
    await SwaggerParser.validate(document, {
      resolve: { external: false },
      dereference: { circular: 'ignore' },
    });
    return [];
  } catch (error) {
    const [first = '', ...details] = messageOf(error).trim().split('\n');
    const findings = [...new Set((details.length > 0 ? details : [first]).map((line) => line.trim()))];
    const shown = findings
      .slice(0, maxFindings)
      .map((finding) => `Validation: ${finding.slice(0, maxLength)}`);
    const more = findings.length - shown.length;
    return more > 0 ? [...shown, `Validation: ${more} more findings.`] : shown;
  }
}
