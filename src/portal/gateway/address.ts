/** The gateway as this browser reaches it: the folder of doc.html, whatever a proxy in front has added. */
export const gatewayRoot = new URL('.', location.href);

/** The address of a path that is given from the gateway's root. It never leaves this origin. */
export const gatewayUrl = (path: string): string => gatewayRoot.href + path.replace(/^\//, '');
