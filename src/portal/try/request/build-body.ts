import { BINARY_TYPE, mediaKind, MULTIPART_TYPE } from '../../../openapi/model/media-type.js';
import { parameterPairs } from '../../../openapi/model/parameter-style.js';
import type { ApiRequest, NamedText, Part } from './api-request.js';
import type { Draft, Files } from './draft.js';
import { escapeComponent, escapeUnreserved } from './escaping.js';
import { chosenBody, type Entry, type Form } from './form.js';
import { takesFiles, type Input } from './inputs.js';
import { isOmitted } from './omissions.js';
import { entryValue } from './values.js';

interface BuiltBody {
  body?: ApiRequest['body'];
  contentType?: string;
}

/** A body starts as its example even where it is optional, which is what generators say of most. */
export const bodyTextOf = ({ id, example }: Input, draft: Draft): string =>
  (draft.values[id] ?? example)[0] ?? '';

/** An entry's part of a query string or of a url-encoded body. */
export function encodedPairs(entry: Entry, draft: Draft): NamedText[] {
  const value = entryValue(entry, draft);
  if (value === undefined) return [];
  return parameterPairs(entry.name, value, entry, entry.allowReserved ? escapeUnreserved : escapeComponent);
}

export const queryString = (pairs: NamedText[]): string =>
  pairs.map(([name, value]) => `${escapeComponent(name)}=${value}`).join('&');

/** `encoding` may list several types, or a range. */
const singleType = (listed = ''): string | undefined => (/^[^*,]+$/.test(listed) ? listed : undefined);

function fileParts({ name, inputs, contentType }: Entry, draft: Draft, files: Files): Part[] {
  return inputs
    .filter((input) => takesFiles(input, draft))
    .flatMap((input) =>
      (files[input.id] ?? []).map((file) => ({
        name: input.keys.join('.') || name,
        value: file,
        contentType: (input.kind === 'file' && singleType(contentType)) || file.type || BINARY_TYPE,
      })),
    );
}

function textParts(entry: Entry, draft: Draft): Part[] {
  const value = entryValue(entry, draft);
  const contentType = singleType(entry.contentType?.split(',')[0]);
  const pairs = value === undefined ? [] : parameterPairs(entry.name, value, entry);
  return pairs.map(([name, text]) => ({ name, value: text, contentType }));
}

const emptyBoundary = 'gatefold';

/**
 * A service that consumes a form refuses a request without that type, so a form with nothing filled in goes
 * as a browser submits it. It is text, because curl and others cannot write a multipart body with no part.
 */
function emptyForm(form: Form, draft: Draft): BuiltBody {
  const mediaType = chosenBody(form, draft)?.mediaType;
  if (mediaType === undefined || ['GET', 'HEAD'].includes(form.operation.method)) return {};
  if (mediaKind(mediaType) !== 'multipart') return { body: '', contentType: mediaType };
  return {
    body: `--${emptyBoundary}--\r\n`,
    contentType: `${mediaType.split(';')[0]}; boundary=${emptyBoundary}`,
  };
}

export function buildBody(form: Form, draft: Draft, files: Files): BuiltBody {
  const { mediaType = MULTIPART_TYPE, fields = [], whole } = chosenBody(form, draft) ?? {};
  // Springdoc lists the files of an upload among the query's parameters when a JSON part goes with them.
  const strays = form.parameters.flatMap((entry) => fileParts(entry, draft, files));
  if (whole) {
    const value = takesFiles(whole, draft) ? files[whole.id]?.[0] : bodyTextOf(whole, draft) || undefined;
    const isOpen =
      mediaType === BINARY_TYPE &&
      form.operation.body?.contents.every((content) => content.mediaType.includes('*'));
    const contentType = (isOpen && typeof value === 'object' && value.type) || mediaType;
    if (strays.length === 0) return value === undefined ? {} : { body: value, contentType };
    const own =
      value === undefined ? [] : [{ name: form.operation.body?.name ?? 'body', value, contentType }];
    return { body: { mediaType: MULTIPART_TYPE, parts: [...strays, ...own] } };
  }

  const extras = draft.extras.filter(
    (pair) => pair.in === 'form' && pair.name !== '' && !isOmitted(pair, draft),
  );
  const parts: Part[] = [
    ...fields.flatMap((entry) => [...textParts(entry, draft), ...fileParts(entry, draft, files)]),
    ...strays,
    ...extras.map(({ name, value }) => ({ name, value })),
  ];
  if (parts.length === 0) return emptyForm(form, draft);
  if (mediaKind(mediaType) === 'multipart') return { body: { mediaType: mediaType.split(';')[0]!, parts } };
  if (parts.some(({ value }) => typeof value !== 'string'))
    return { body: { mediaType: MULTIPART_TYPE, parts } };
  const pairs = [
    ...fields.flatMap((entry) => encodedPairs(entry, draft)),
    ...extras.map(({ name, value }): NamedText => [name, escapeComponent(value)]),
  ];
  return { body: queryString(pairs), contentType: mediaType };
}
