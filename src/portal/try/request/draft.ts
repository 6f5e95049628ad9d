import type { Pair } from './api-request.js';

/** What the user has changed in an operation's form. It is plain JSON, so that it can be stored. */
export interface Draft {
  /** By input id. An input that is not here has its initial value. */
  values: Record<string, string[]>;
  /** The ids of text inputs that were switched to files. */
  asFiles: string[];
  mediaType?: string;
  extras: Pair[];
}

/** The chosen files by input id. A browser cannot store them. */
export type Files = Record<string, File[]>;

export const emptyDraft: Draft = { values: {}, asFiles: [], extras: [] };
