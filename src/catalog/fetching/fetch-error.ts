/**
 * `absent`: nothing is at this place. `unusable`: something is, but no document. Either way the search goes on.
 * `fatal`: the service cannot be reached, or its document is over a limit.
 */
export type Failure = 'absent' | 'unusable' | 'fatal';

/** Why a document could not be had. Readers of the portal see the message, so addresses belong in `cause`. */
export class FetchError extends Error {
  override readonly name = 'FetchError';

  constructor(
    readonly failure: Failure,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function tooLarge(what: string, maxSize: number): FetchError {
  const limit = maxSize >= 2 ** 20 ? `${+(maxSize / 2 ** 20).toFixed(1)} MiB` : `${maxSize} bytes`;
  return new FetchError('fatal', `${what} is larger than ${limit}. Raise gatefold.docs.max-size to read it.`);
}
