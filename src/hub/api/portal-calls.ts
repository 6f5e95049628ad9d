/** Headers by which the request form marks a call through this gateway's own routes. No service sees them. */
export const portalHeaders = {
  /** The folder of `doc.html` as the browser sees it, such as `/` or `/outer/`. */
  root: 'X-Gatefold-Portal',
  /**
   * Set on a call that the browser sends itself. A reply that the browser would act on, instead of showing it,
   * then comes in the relay's wrapping: a login challenge always, and a redirect if the value is `show`.
   */
  redirect: 'X-Gatefold-Redirect',
  /**
   * The percent-encoded id of the route that the call's credentials are meant for. If another takes the call,
   * it is refused with 409 and this header.
   */
  route: 'X-Gatefold-Route',
};

/** Stands before the name of a header that the browser must not act on. */
export const wrappedPrefix = 'x-relay-header-';

/** The service's status, where the reply has another. */
export const statusHeader = 'x-relay-status';
