/** The gateway as this browser reaches it: the folder of doc.html, whatever a proxy in front has added. */
export const gatewayRoot = new URL('.', location.href);

/** The address of a path that is given from the gateway's root. It never leaves this origin. */
export const gatewayUrl = (path: string): string => gatewayRoot.href + path.replace(/^\//, '');

/** The audience whose view is being previewed, as in `doc.html?audience=partners`. */
export const audience = new URLSearchParams(location.search).get('audience') || undefined;

/** The address of one of the hub's own paths, in the view that this page shows. */
export const hubUrl = (path: string): string =>
  gatewayUrl(path) +
  (audience ? `${path.includes('?') ? '&' : '?'}audience=${encodeURIComponent(audience)}` : '');

/** The name under which to store what depends on the view, so that a preview leaves the reader's own alone. */
export const inView = (name: string): string => (audience ? `${name}:${audience}` : name);
