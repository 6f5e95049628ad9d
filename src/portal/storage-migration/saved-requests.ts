import { hasSecretWord } from '../../core/secret-names.js';
import { isAlwaysSecret, withOmissions } from '../requests/without-secrets.js';
import type { Draft, Omission } from '../try/request/draft.js';
import { allInputs, type Form } from '../try/request/form.js';
import { emptyNames } from '../try/request/named-values.js';

/**
 * A request that version 0.1 saved has no list of omissions. That version dropped every input with a secret
 * word in its name, and emptied such members of a text, so each of those may have had a value.
 */
export function withLikelyOmissions(draft: Draft, form: Form): Draft {
  if (draft.omitted) return draft;
  const secrets = allInputs(form).filter(
    (input) => input.kind !== 'file' && (isAlwaysSecret(input) || hasSecretWord(input.label)),
  );
  const isWhole =
    secrets.some(({ id }) => id in draft.values) ||
    draft.extras.some((pair) => pair.in === 'cookie' || hasSecretWord(pair.name));
  if (isWhole) return draft;
  const members = Object.entries(draft.values).flatMap(([id, texts]) =>
    texts
      .flatMap(emptyNames)
      .filter((name) => hasSecretWord(name))
      .map((name): Omission => ({ id, name, isInText: true })),
  );
  const values = { ...draft.values, ...Object.fromEntries(secrets.map(({ id }) => [id, []])) };
  return withOmissions({ ...draft, values }, [
    ...secrets.map(({ id, label }) => ({ id, name: label })),
    ...members,
  ]);
}
