import { asObject, entriesOf, member, objectOf, parseJson, type Json } from '../../../openapi/json.js';
import type { Draft } from './draft.js';
import type { Entry } from './form.js';
import { shownTexts, takesFiles, type Input } from './inputs.js';

export function jsonOrUndefined(text: string): Json | undefined {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

export const filledTexts = (input: Input, draft: Draft): string[] =>
  takesFiles(input, draft) ? [] : shownTexts(input, draft).filter((text) => text !== '');

/** What was typed stays text, so that no digit is lost and a wrong value can be sent on purpose. */
function inputValue(input: Input, draft: Draft, isWritten: boolean): Json | undefined {
  const texts = filledTexts(input, draft);
  const [text] = texts;
  if (text === undefined) return undefined;
  if (input.kind === 'list') return texts;
  return input.kind === 'json' && !isWritten ? (jsonOrUndefined(text) ?? text) : text;
}

function withValue(parent: Json | undefined, [key, ...rest]: string[], value: Json): Json {
  if (key === undefined) return value;
  return objectOf([...entriesOf(parent), [key, withValue(member(asObject(parent), key), rest, value)]]);
}

/** The value that an entry's inputs make up. Undefined if all are empty. */
export function entryValue({ inputs, contentType }: Entry, draft: Draft): Json | undefined {
  return inputs.reduce<Json | undefined>((whole, input) => {
    const value = inputValue(input, draft, contentType !== undefined);
    return value === undefined ? whole : withValue(whole, input.keys, value);
  }, undefined);
}
