import { parseJson } from '../../../src/openapi/json.js';
import { buildModel } from '../../../src/openapi/model/model.js';
import { buildRequest } from '../../../src/portal/try/request/build-request.js';
import { emptyDraft } from '../../../src/portal/try/request/draft.js';
import { chosenBody, formOf } from '../../../src/portal/try/request/form.js';

export const string = { type: 'string' };
export const binary = { type: 'string', format: 'binary' };
export const listOf = (items) => ({ type: 'array', items });
export const objectOf = (properties, required?) => ({ type: 'object', properties, required });
export const bodyOf = (mediaType, schema, rest = {}) => ({
  requestBody: { content: { [mediaType]: { schema, ...rest } } },
});

/** The form of a document's only operation. */
export function formFor(operation, { path = '/x', method = 'post', root = { openapi: '3.0.3' } } = {}) {
  const text = JSON.stringify({ ...root, paths: { [path]: { [method]: operation } } });
  return formOf(buildModel(parseJson(text)).operations[0]);
}

export function inputsOf(form, draft = emptyDraft) {
  const body = chosenBody(form, draft);
  const entries = [...form.parameters, ...(body?.fields ?? [])];
  return [...entries.flatMap(({ inputs }) => inputs), ...(body?.whole ? [body.whole] : [])];
}

/** Fills inputs by their labels, with texts or files, as a user would. */
export function fill(form, typed = {}, rest = {}) {
  const draft = { ...emptyDraft, values: {}, asFiles: [], ...rest };
  const files = {};
  for (const [label, given] of Object.entries(typed)) {
    const { id, kind } = inputsOf(form, draft).find((input) => input.label === label);
    const values = [given].flat();
    const isFile = values[0] instanceof File;
    (isFile ? files : draft.values)[id] = values;
    if (isFile && kind !== 'file') draft.asFiles.push(id);
  }
  return { draft, files };
}

export function build(form, typed = {}, { standing = [], ...rest } = {}) {
  const { draft, files } = fill(form, typed, rest);
  const built = buildRequest(form, draft, files, standing);
  return { ...built.request, missing: built.missing.map(({ label }) => label), refused: built.refused };
}
