import { gunzipSync } from 'node:zlib';
import SwaggerParser from '@apidevtools/swagger-parser';
import type { OpenAPI } from 'openapi-types';
import { messageOf } from '../../config/problem.js';

const maxFindings = 10;
const maxLength = 300;

/** What swagger-parser has against a document. It advises, and never decides whether one is shown. */
export async function validateDocument(
  { gzip }: { gzip: Uint8Array },
  report: (stage: 'begun') => void,
): Promise<string[]> {
  report('begun');
  const document = JSON.parse(gunzipSync(gzip).toString()) as OpenAPI.Document;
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
