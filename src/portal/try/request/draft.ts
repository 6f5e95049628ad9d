import type { Pair } from './api-request.js';

/** A value that a kept request lacks, and that is asked for when the request is opened. */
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
  /** The ids of text inputs that were switched to files. */
  asFiles: string[];
  mediaType?: string;
  /** The reader's own path, in place of the documented one. It may have the same `{variables}`. */
  path?: string;
  extras: Pair[];
  omitted?: Omission[];
}

/** The chosen files by input id. A browser cannot store them. */
export type Files = Record<string, File[]>;

export const emptyDraft: Draft = { values: {}, asFiles: [], extras: [] };

export const isUntouched = ({ values, asFiles, mediaType, path, extras }: Draft): boolean =>
  Object.keys(values).length + asFiles.length + extras.length === 0 && (mediaType ?? path) === undefined;
