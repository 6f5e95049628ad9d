import { cookiePairs } from '../../../core/cookies.js';
import { isUnder } from '../../../core/paths.js';
import { originOf } from '../../discovery/instance.js';
import type { Exchange } from '../../proxy/exchange.js';
import type { BuildContext } from '../component.js';
import { defineFilter } from '../filter.js';
import { parseTarget } from '../target.js';

/** The client's `publicPrefix` stands for the service's `servicePrefix`. Each is empty, or such as `/orders`. */
interface PrefixMapping {
  publicPrefix: string;
  servicePrefix: string;
  /** The first segment that the service got after its prefix, such as `/items`, or empty. */
  firstSegment: string;
}

const segmentsIn = (path: string): string[] => path.split('/').filter((segment) => segment !== '');

/** Without `;parameters`, which in a cookie's `Path` would start another attribute. */
const pathOf = (segments: string[]): string => segments.map((each) => `/${each.split(';', 1)[0]}`).join('');

/** Compares the path that the client sent with the one that the service got, whichever filters made it. */
function mappingOf({
  client,
  originalPath,
  path,
}: Pick<Exchange, 'client' | 'originalPath' | 'path'>): PrefixMapping {
  const outer = segmentsIn(originalPath);
  const inner = segmentsIn(path);
  let firstSegment = '';
  while (inner.length > 0 && inner.at(-1) === outer.at(-1)) {
    firstSegment = `/${inner.pop()}`;
    outer.pop();
  }
  return { publicPrefix: client.prefix + pathOf(outer), servicePrefix: pathOf(inner), firstSegment };
}

/**
 * A service that obeys `X-Forwarded-Prefix` writes public paths itself. But the service behind
 * `/orders` may well have an `/orders` of its own, which shows in the path that it was just asked for.
 */
function isPublic(path: string, { publicPrefix, servicePrefix, firstSegment }: PrefixMapping): boolean {
  if (publicPrefix === '' || !isUnder(path, publicPrefix)) return false;
  return (
    !isUnder(path, servicePrefix + firstSegment) ||
    isUnder(path, publicPrefix + firstSegment) ||
    !firstSegment
  );
}

function toPublic(path: string, { publicPrefix, servicePrefix }: PrefixMapping): string {
  const mapped = isUnder(path, servicePrefix) ? publicPrefix + path.slice(servicePrefix.length) : path;
  // A browser would read the rest of //host or /\host as another site.
  return mapped.replace(/^[/\\]*/, '/');
}

const withOneLoopbackName = ({ host }: URL): string =>
  host.replace(/^(?:127\.0\.0\.1|\[::1\]|0\.0\.0\.0)(?=:|$)/, 'localhost');

/** A service may take the scheme from `X-Forwarded-Proto`, and still name its own host. */
function isAt(url: URL, origins: readonly string[], { client }: Exchange): boolean {
  return origins.some((origin) => {
    const service = URL.parse(origin);
    if (!service || withOneLoopbackName(service) !== withOneLoopbackName(url)) return false;
    return url.protocol === service.protocol || url.protocol === `${client.scheme}:`;
  });
}

/**
 * A redirect that only adds or drops a final slash, from a service that has been told a root of its own, as with
 * `uvicorn --root-path /edge/shop`. Gives the client's path with that change.
 */
function slashRedirect(location: string, { client, originalPath, path }: Exchange): string | undefined {
  const toggled = originalPath.endsWith('/') ? originalPath.slice(0, -1) : `${originalPath}/`;
  if (originalPath === path || toggled.length <= 1 || !location.endsWith(toggled)) return undefined;
  return (client.prefix + toggled).replace(/^[/\\]*/, '/');
}

/** The result has no host, so it is right under whatever name and scheme the client reaches the gateway. */
function publicLocation(location: string, exchange: Exchange, origins: readonly string[]): string {
  const [, authority, written = '', rest = ''] = /^((?:https?:)?\/\/[^/?#]*)?([^?#]*)(.*)$/is.exec(location)!;
  const mapping = mappingOf(exchange);
  if (authority === undefined) {
    return written.startsWith('/') && !isPublic(written, mapping)
      ? toPublic(written, mapping) + rest
      : location;
  }
  const url = URL.parse(authority, `${exchange.client.scheme}://gateway`);
  const path = written || '/';
  if (url && isAt(url, origins, exchange))
    return (
      (slashRedirect(path, exchange) ?? (isPublic(path, mapping) ? path : toPublic(path, mapping))) + rest
    );
  // Under the gateway's own name, a path may be another route's, unless it is next to the one asked for.
  const isServicePath =
    url?.host === exchange.client.host.toLowerCase() &&
    mapping.firstSegment !== '' &&
    isUnder(path, mapping.servicePrefix + mapping.firstSegment) &&
    !isUnder(path, mapping.publicPrefix);
  return isServicePath ? toPublic(path, mapping) + rest : location;
}

/** Behind a proxy that may have a sub-path, only a relative address is sure to stay inside it. */
function relativeIfProxied(location: string, { client, originalPath }: Exchange): string {
  if (!client.hasUnknownPrefix || !/^\/(?![/\\])/.test(location)) return location;
  const depth = (client.prefix + originalPath).split('/').length - 2;
  return ('../'.repeat(depth) || './') + location.slice(1);
}

function publicCookiePath(written: string, mapping: PrefixMapping): string {
  const path = written.endsWith('/') ? written.slice(0, -1) : written;
  if (!written.startsWith('/') || isPublic(written, mapping)) return written;
  return isUnder(mapping.servicePrefix, path) ? mapping.publicPrefix || '/' : toPublic(written, mapping);
}

/** A cookie's `Path` cannot be relative, so a proxy's sub-path must be known: `subPath` is that of the public URL. */
function publicCookie(cookie: string, exchange: Exchange, subPath: string): string {
  const [pair, ...attributes] = cookiePairs(cookie);
  // Browsers take such a cookie only with Path=/ (RFC 6265bis, 4.1.3.2).
  if (/^__Host-/i.test(pair!.name)) return cookie;
  const client =
    exchange.client.hasUnknownPrefix && subPath ? { ...exchange.client, prefix: subPath } : exchange.client;
  const host = `.${exchange.client.host.replace(/:\d+$/, '').toLowerCase()}`;
  const kept = attributes.flatMap(({ name, value, text }) => {
    switch (name.toLowerCase()) {
      case 'path':
        return `${text.split('=', 1)[0]}=${publicCookiePath(value, mappingOf({ ...exchange, client }))}`;
      case 'domain':
        return host.endsWith(`.${value.replace(/^\./, '').toLowerCase()}`) ? text : [];
      default:
        return text;
    }
  });
  return [pair!.text, ...kept].join(';');
}

function serviceOrigins({ route, settings, instances }: BuildContext): () => string[] {
  const target = parseTarget(route, settings, []);
  if (target?.kind !== 'service') return () => (target?.kind === 'fixed' ? [target.origin] : []);
  return () =>
    instances(target.name).map((each) => originOf({ ...each, secure: target.secure ?? each.secure }));
}

/** Turns the service's own address and paths, in redirects and cookies, into those that the client uses. */
export const keepPrefix = defineFilter({
  name: 'KeepPrefix',
  create(_, context) {
    const origins = serviceOrigins(context);
    const { publicUrl = '', server } = context.settings;
    const publicPath = pathOf(segmentsIn(URL.parse(publicUrl)?.pathname ?? ''));
    const subPath = publicPath.endsWith(server.basePath)
      ? publicPath.slice(0, publicPath.length - server.basePath.length)
      : publicPath;
    return {
      // Behind every filter that changes the path, wherever it is listed.
      order: 19_000,
      response({ headers: { raw } }, exchange) {
        for (let index = 0; index < raw.length; index += 2) {
          const name = raw[index]!.toLowerCase();
          const value = raw[index + 1]!;
          if (name === 'set-cookie') raw[index + 1] = publicCookie(value, exchange, subPath);
          else if (name === 'location' || name === 'content-location')
            raw[index + 1] = relativeIfProxied(
              publicLocation(value, exchange, exchange.origin ? [exchange.origin] : origins()),
              exchange,
            );
        }
      },
    };
  },
});
