import { placeOf, type Pair } from '../try/request/api-request.js';
import type { Draft, Files } from '../try/request/draft.js';
import { chosenBody, inputsOf, type Form } from '../try/request/form.js';
import { takesFiles } from '../try/request/inputs.js';
import { openOmissions } from '../try/request/omissions.js';

/**
 * A draft to be opened another day. The examples that it used are written in, because the document's may
 * change, and its files are named as left out. Headers and cookies, which routes and credentials supply, stay open.
 */
export function keptDraft(form: Form, draft: Draft, files: Files, standing: Pair[]): Draft {
  const body = chosenBody(form, draft);
  const supplied = new Set(standing.map((pair) => placeOf(pair.in, pair.name)));
  const required = [...form.parameters, ...(body?.fields ?? [])]
    .filter(
      (entry) =>
        entry.in !== 'header' && entry.in !== 'cookie' && !supplied.has(placeOf(entry.in, entry.name)),
    )
    .flatMap(({ inputs }) => inputs.filter((input) => input.required));
  const examples = [...required, ...(body?.whole ? [body.whole] : [])].map(
    ({ id, example }) => [id, example] as const,
  );
  const withFiles = inputsOf(form, draft).filter(
    (input) => takesFiles(input, draft) && files[input.id]?.length,
  );
  return {
    ...draft,
    values: { ...Object.fromEntries(examples), ...draft.values },
    mediaType: body?.mediaType,
    omitted: [
      ...openOmissions(form, draft, files),
      ...withFiles.map(({ id, label }) => ({ id, name: label })),
    ],
  };
}
