/** The headers of a call to `POST /_gatefold/relay`, which sends a reader's request on. No service sees them. */
export const relayHeaders = {
  method: 'x-relay-method',
  /** The percent-encoded path and query, from the folder of `doc.html`. */
  url: 'x-relay-url',
  /** Percent-encoded. Without it, the call goes to the default gateway. */
  environment: 'x-relay-environment',
  /** The folder of `doc.html` as the browser sees it, such as `/` or `/outer/`. */
  root: 'x-relay-root',
  /**
   * The percent-encoded id of the service that the call's credentials are meant for. If the call would go to
   * another, its reply is a 409 with this header.
   */
  service: 'x-relay-service',
  /** For an operation with `x-gatefold.origin`: that origin, from which `url` is then counted. It needs `service`. */
  origin: 'x-relay-origin',
  /** In the relay's answer: the status of the service's reply. */
  status: 'x-relay-status',
};

/** Stands before the name of a header that the browser, or an application around the hub, must not act on. */
export const wrappedPrefix = 'x-relay-header-';

/**
 * The only headers that a caller may wrap. All others travel as themselves, so whatever a proxy in front
 * sets or strips (X-Forwarded-For, the user's name) holds for the relayed request too.
 */
export const wrappedHeaders = [
  'authorization',
  'cookie',
  'origin',
  'referer',
  'user-agent',
  'date',
  'accept-charset',
  'content-type',
];

/** No body parser of an application around the hub knows this type, so none loses digits or refuses the body. */
export const relayedBodyType = 'application/vnd.gatefold.relay';
