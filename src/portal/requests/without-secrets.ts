import type { Draft } from '../try/request/draft.js';
import type { Form } from '../try/request/form.js';

const secretName =
  /passw|passphrase|pwd|secret|token|authoriz|credential|api.?key|access.?key|private.?key|session|cookie|密码/i;

/** JSON members, XML elements and `name=value`, found by pattern so that a body need not be well formed. */
const namedValues = [
  [
    /"([^"\\]*)"(\s*:\s*)(?:"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.]*)/g,
    (name: string, colon: string) => `"${name}"${colon}""`,
  ],
  [/<([\w:.-]+)([^<>]*)>[^<]+(?=<\/)/g, (name: string, attributes: string) => `<${name}${attributes}>`],
  [/(?<![\w.-])([\w.-]+)(=)[^&\s"<]+/g, (name: string) => `${name}=`],
] as const;

function blanked(text: string): string {
  return namedValues.reduce(
    (rest, [pattern, blank]) =>
      rest.replace(pattern, (whole, name: string, between: string) =>
        secretName.test(name) ? blank(name, between) : whole,
      ),
    text,
  );
}

/** Empties cookies, and every value whose name or format says that it is a secret. */
export function withoutSecrets(draft: Draft, { parameters, bodies }: Form): Draft {
  const entries = [...parameters, ...bodies.flatMap(({ fields }) => fields)];
  const secretIds = entries.flatMap((entry) =>
    entry.inputs
      .filter(
        ({ label, schema }) =>
          entry.in === 'cookie' || secretName.test(label) || schema?.format === 'password',
      )
      .map(({ id }) => id),
  );
  const values = Object.entries(draft.values).filter(([id]) => !secretIds.includes(id));
  return {
    ...draft,
    values: Object.fromEntries(values.map(([id, texts]) => [id, texts.map(blanked)])),
    extras: draft.extras.filter((pair) => pair.in !== 'cookie' && !secretName.test(pair.name)),
  };
}
