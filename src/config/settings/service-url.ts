/** How the URL of a document ends in the common frameworks. Any other URL is a service's root. */
const documentUrl = /\?|(\.json|\.ya?ml|[/-](json|yaml)|\/openapi|\/schema\/?|\/api-docs(\/[^/]+)?)$/i;

/** A service's own documentation page, whose URL is the one that people have at hand. */
const pagePath = /\/(docs|redoc|documentation|doc\.html|swagger(-ui)?(\.html)?)(\/(index\.html)?)?$/i;

export interface ServiceUrl {
  /** What stands in front of every call: an origin and perhaps a path, with no slash at its end. */
  root: string;
  /** The document's path and query below that, if the URL named it. */
  docsPath?: string;
}

/** People name a service by its root, by its document, or by its documentation page. */
export function splitServiceUrl({ origin, pathname, search }: URL): ServiceUrl {
  return documentUrl.test(pathname + search)
    ? { root: origin, docsPath: pathname + search }
    : { root: origin + pathname.replace(pagePath, '').replace(/\/+$/, '') };
}

export const isWebUrl = (text: string): boolean => /^https?:\/\//i.test(text) && URL.canParse(text);
