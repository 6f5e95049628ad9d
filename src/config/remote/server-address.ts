import { unescape } from 'node:querystring';

export interface Credentials {
  username: string;
  password: string;
}

/** A registry or config server. The credentials are kept apart, so that `url` is safe to show. */
export interface ServerAddress {
  /** Without a trailing slash. */
  url: string;
  credentials?: Credentials;
}

interface Defaults {
  /** For a bare host name. With a scheme, the scheme's own port is meant. */
  port: number;
  path?: string;
}

// Credentials run to the last `@`, since passwords are rarely percent-encoded in config files.
const addressParts =
  /^(?:(?<scheme>[a-z][a-z\d+.-]*):\/\/)?(?:(?<username>[^:]*)(?::(?<password>.*))?@)?(?<rest>.*)$/i;

/** Reads `[scheme://][user:password@]host[:port][/path]`; nothing if that is not an HTTP address. */
export function parseServerAddress(text: string, defaults: Defaults): ServerAddress | undefined {
  const { scheme, username, password = '', rest = '' } = addressParts.exec(text.trim())?.groups ?? {};
  const withScheme = `${scheme ?? 'http'}://${rest}`;
  if (!/^https?:/i.test(withScheme) || !URL.canParse(withScheme)) return undefined;

  const url = new URL(withScheme);
  if (scheme === undefined && !/:\d+(\/|$)/.test(rest)) url.port = String(defaults.port);
  const path = url.pathname.replace(/\/+$/, '') || (defaults.path ?? '');
  const credentials = username ? { username: unescape(username), password: unescape(password) } : undefined;
  return { url: url.origin + path, credentials };
}
