import { BINARY_TYPE, MULTIPART_TYPE } from '../../../openapi/model/media-type.js';
import {
  isHeaderName,
  placeOf,
  type ApiRequest,
  type NamedText,
  type Pair,
  type Part,
} from '../../../openapi/request/api-request.js';
import { plainEntry, type Given } from '../../../openapi/request/entries.js';
import {
  pairsOf,
  typedBody,
  writeForm,
  writeRequest,
  type WrittenBody,
} from '../../../openapi/request/write-request.js';
import type { Draft, Files, Omission } from './draft.js';
import { addedFileInputs, allInputs, chosenBody, type Form, type FormEntry } from './form.js';
import { takesFiles, type Input } from './inputs.js';
import { isOmitted, openOmissions } from './omissions.js';
import { filledTexts, givenIn } from './values.js';

export interface BuiltRequest {
  request: ApiRequest;
  /** Required inputs that nothing fills. */
  missing: Input[];
  /** What a kept request lacks, and nothing fills yet. */
  omitted: Omission[];
  /** The names of typed values for which the document no longer has an input. */
  unplaced: string[];
  /** Headers that were left out, because only the connection may set them or HTTP has no such name. */
  refused: string[];
}

/** The Fetch standard's forbidden names, less those that the relay carries. */
const connectionHeader =
  /^((sec|proxy|x-relay)-.*|access-control-request-.*|accept-encoding|connection|content-length|cookie2|dnt|expect|host|keep-alive|set-cookie|te|trailer|transfer-encoding|upgrade|via)$/i;

const isSendable = ([name]: NamedText): boolean => isHeaderName(name) && !connectionHeader.test(name);

/** Values that the document does not list. */
const unlisted = (pairs: Pair[]): Given[] =>
  pairs.flatMap(({ in: place, name, value }) =>
    name.trim() ? { entry: plainEntry(place, name.trim()), value } : [],
  );

function bodyOf(form: Form, draft: Draft, files: Files, added: Given[]): WrittenBody {
  const { body, method } = form.operation;
  const { mediaType = MULTIPART_TYPE, fields = [], whole } = chosenBody(form, draft) ?? {};
  const fileParts = ({
    name,
    inputs,
    contentType = '',
  }: Pick<FormEntry, 'name' | 'inputs' | 'contentType'>): Part[] =>
    inputs.flatMap((input) =>
      ((takesFiles(input, draft) && files[input.id]) || []).map((file) => ({
        name: input.keys.join('.') || name,
        value: file,
        contentType:
          input.kind === 'file' && /^[^*,]+$/.test(contentType) ? contentType : file.type || BINARY_TYPE,
      })),
    );
  // Springdoc lists the files of an upload among the query's parameters when a JSON part goes with them.
  const strays = form.parameters.flatMap(fileParts);
  if (whole) {
    const value = takesFiles(whole, draft) ? files[whole.id]?.[0] : filledTexts(whole, draft)[0];
    const isOpen = mediaType === BINARY_TYPE && body?.contents.every((each) => each.mediaType.includes('*'));
    const contentType = (isOpen && typeof value === 'object' && value.type) || mediaType;
    if (strays.length === 0) return value === undefined ? { pairs: [] } : typedBody(value, contentType);
    const own = value === undefined ? [] : [{ name: body?.name ?? 'body', value, contentType }];
    return writeForm(MULTIPART_TYPE, [...strays, ...own]);
  }
  const all = [
    ...fields.flatMap((entry) => [...givenIn(entry, draft), ...fileParts(entry)]),
    ...strays,
    ...added,
    ...(chosenBody(form, draft) ? addedFileInputs(draft) : []).flatMap((input) =>
      fileParts({ name: input.label, inputs: [input] }),
    ),
  ];
  // A service that consumes a form refuses a request without that type, so an empty form goes too.
  const goesEmpty = chosenBody(form, draft) && !/^(GET|HEAD)$/.test(method);
  return all.length > 0 || goesEmpty ? writeForm(mediaType, all) : { pairs: [] };
}

function missingInputs(form: Form, draft: Draft, files: Files, pairs: Pair[]): Input[] {
  const { fields = [], whole = [] } = chosenBody(form, draft) ?? {};
  const supplied = new Set(pairs.map((pair) => placeOf(pair.in, pair.name)));
  return [...form.parameters, ...fields]
    .flatMap((entry) => entry.inputs.filter((input) => !supplied.has(placeOf(entry.in, input.label))))
    .concat(whole)
    .filter(
      (input) =>
        input.required && !(takesFiles(input, draft) ? files[input.id] : filledTexts(input, draft))?.length,
    );
}

function unplacedValues(form: Form, { values, examples }: Draft): string[] {
  const ids = new Set(allInputs(form).map(({ id }) => id));
  return Object.entries({ ...examples, ...values })
    .filter(([id, texts]) => !ids.has(id) && texts.some((text) => text !== ''))
    .map(([id]) => (id.startsWith('body:') ? id : decodeURIComponent(id.replace(/^\w+:/, ''))));
}

/**
 * `standing` holds the credentials and default values. They replace what the form only suggests, such as
 * the "Bearer " that many documents give as a header's default, and yield to anything that was typed.
 */
export function buildRequest(
  form: Form,
  draft: Draft,
  files: Files = {},
  standing: Pair[] = [],
): BuiltRequest {
  const added = unlisted(draft.extras.filter((pair) => !isOmitted(pair, draft)));
  const written = bodyOf(
    form,
    draft,
    files,
    added.filter(({ entry }) => entry.in === 'form'),
  );
  const fromForm = (isTyped: boolean): Pair[] =>
    form.parameters
      .filter(({ inputs }) => inputs.some(({ id }) => id in draft.values) === isTyped)
      .flatMap((entry) => givenIn(entry, draft).flatMap(pairsOf));
  const layers = [
    fromForm(false),
    ...unlisted(standing).map(pairsOf),
    written.pairs,
    fromForm(true),
    added.flatMap(pairsOf),
  ];
  const request = writeRequest(form.operation, layers, written.body, draft.path?.trim().replace(/^\/?/, '/'));
  return {
    request: { ...request, headers: request.headers.filter(isSendable) },
    missing: missingInputs(form, draft, files, layers.flat()),
    omitted: openOmissions(form, draft, files),
    unplaced: unplacedValues(form, draft),
    refused: request.headers.filter((header) => !isSendable(header)).map(([name]) => name),
  };
}
