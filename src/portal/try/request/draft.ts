import type { Pair } from '../../../openapi/request/api-request.js';

/** A value that is not stored with its request, such as a secret or a file. The form asks for it if it is gone. */
export interface Omission {
  /** Of an input, or of an added row. */
  id: string;
  name: string;
  /** It is one member of the input's text, such as a field of a JSON body. */
  isInText?: boolean;
}

/** What the user has changed in an operation's form. It is plain JSON, so that it can be stored. */
export interface Draft {
  /** By input id. An input that is not here has its initial value. */
  values: Record<string, string[]>;
  /** What the untouched inputs of a kept request showed. Unlike typed values, these yield to credentials. */
  examples?: Record<string, string[]>;
  /** The ids of text inputs that were switched to files. */
  asFiles: string[];
  mediaType?: string;
  /** The reader's own path, in place of the documented one. It may have the same `{variables}`. */
  path?: string;
  extras: Pair[];
  /** The names of the file fields that the user has added, by id. */
  addedFiles?: Record<string, string>;
  omitted?: Omission[];
}

/** The chosen files by input id. A browser cannot store them. */
export type Files = Record<string, File[]>;

export const emptyDraft: Draft = { values: {}, asFiles: [], extras: [] };

export const isUntouched = ({
  values,
  examples,
  asFiles,
  mediaType,
  path,
  extras,
  omitted = [],
}: Draft): boolean =>
  [...Object.keys(values), ...asFiles, ...extras, ...omitted].length === 0 &&
  (examples ?? mediaType ?? path) === undefined;
