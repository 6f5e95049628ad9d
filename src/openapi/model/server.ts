import { asArray, asObject, asText, member, type JsonObject } from '../json.js';

export interface Server {
  /** `https://host:port`, or '' for a relative address. */
  origin: string;
  /** '' or '/shop'. */
  basePath: string;
}

/** Where a document says that its operations are: `host` and `basePath`, or the first of `servers`. */
export function serverOf(document: JsonObject): Server {
  const listed = listedServer(document);
  if (listed) return listed;
  const host = asText(document.host);
  const schemes = asArray(document.schemes);
  const scheme = schemes.includes('https') ? 'https' : 'http';
  const { origin } = splitUrl(!host || host.includes('://') ? (host ?? '') : `${scheme}://${host}`);
  return { origin, basePath: cleanBasePath(asText(document.basePath) ?? '') };
}

/** Of an operation that the hub serves: its host, if it is not on the gateway. See `Address.origin`. */
export const ownOriginOf = (operation: JsonObject): string | undefined =>
  asText(asObject(operation['x-gatefold']).origin);

/** The first of the `servers` of a document, path item or operation, with its variables at their defaults. */
export function listedServer(owner: JsonObject): Server | undefined {
  const server = asObject(asArray(owner.servers)[0]);
  const url = asText(server.url)?.replace(
    /\{([^{}]*)\}/g,
    (written, name: string) => asText(asObject(member(asObject(server.variables), name)).default) ?? written,
  );
  return url === undefined ? undefined : splitUrl(url);
}

/** Not `new URL()`, which throws on the placeholders that documents have for hosts and ports. */
function splitUrl(url: string): Server {
  const [, origin = '', path = ''] = /^((?:[^/?#]*:)?\/\/[^/?#]+)?([^?#]*)/.exec(url.trim()) ?? [];
  return { origin: origin.startsWith('//') ? `http:${origin}` : origin, basePath: cleanBasePath(path) };
}

function cleanBasePath(path: string): string {
  const segments = path.split('/').filter((segment) => segment !== '' && segment !== '.');
  return segments.map((segment) => `/${segment}`).join('');
}
