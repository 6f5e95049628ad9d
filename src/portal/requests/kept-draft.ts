import type { Draft } from '../try/request/draft.js';
import { chosenBody, inputsOf, type Form } from '../try/request/form.js';
import { shownTexts } from '../try/request/inputs.js';
import { openOmissions } from '../try/request/omissions.js';

/** A draft to be opened another day, when its files are gone and the document may suggest other values. */
export function keptDraft(form: Form, draft: Draft): Draft {
  const untouched = inputsOf(form, draft).filter(({ id }) => !(id in draft.values));
  return {
    ...draft,
    examples: Object.fromEntries(untouched.map((input) => [input.id, shownTexts(input, draft)])),
    mediaType: chosenBody(form, draft)?.mediaType,
    omitted: openOmissions(form, draft, {}),
  };
}
