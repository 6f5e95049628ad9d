export const freshnessHeaders = {
  /** On a request for a document, `true` does what `?refresh=true` does. Any other server ignores it. */
  refresh: 'x-gatefold-refresh',
  /** On a reply: the percent-encoded names of the services of which it has only an earlier copy. */
  stale: 'x-gatefold-stale',
} as const;
