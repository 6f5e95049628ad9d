import { placeOf, type Pair } from '../../../openapi/request/api-request.js';
import type { Draft, Files, Omission } from './draft.js';
import { inputsOf, type Form } from './form.js';
import { takesFiles } from './inputs.js';
import { emptyNames } from './named-values.js';
import { filledTexts } from './values.js';

export const extraId = (pair: Pair): string => `extra:${placeOf(pair.in, pair.name)}`;

/** An added row that only marks where a value was left out. */
export const isOmitted = (pair: Pair, { omitted = [] }: Draft): boolean =>
  pair.value === '' && omitted.some(({ id }) => id === extraId(pair));

/** What was left out of a kept request, and has not been filled in since. */
export function openOmissions(form: Form, draft: Draft, files: Files): Omission[] {
  const inputs = inputsOf(form, draft);
  return (draft.omitted ?? []).filter(({ id, name, isInText }) => {
    const input = inputs.find((each) => each.id === id);
    if (!input) return draft.extras.some((pair) => extraId(pair) === id && pair.value === '');
    if (takesFiles(input, draft)) return !files[id]?.length;
    const texts = filledTexts(input, draft);
    return isInText ? texts.some((text) => emptyNames(text).includes(name)) : texts.length === 0;
  });
}
