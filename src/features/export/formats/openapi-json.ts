import { stringifyJson } from '../../../openapi/json.js';
import { asOpenApi } from '../as-openapi.js';
import type { Writer } from '../format.js';

export const write: Writer = (subject, report) => `${stringifyJson(asOpenApi(subject, report), 2)}\n`;
