import { unescape } from 'node:querystring';
import { reportTo, type Origin, type Problem } from '../problem.js';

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

interface ServerSetting {
  key: string;
  origin: Origin | undefined;
  /** For a bare host name. With a scheme, the scheme's own port is meant. */
  port: number;
  path?: string;
}

// Credentials run to the last `@`, since passwords are rarely percent-encoded in config files.
const addressParts =
  /^(?:(?<scheme>[a-z][a-z\d+.-]*):\/\/)?(?:(?<username>[^:]*)(?::(?<password>.*))?@)?(?<rest>.*)$/i;

/** Reads `[scheme://][user:password@]host[:port][/path]`; nothing if that is not an HTTP address. */
function parseServerAddress(text: string, defaults: ServerSetting): ServerAddress | undefined {
  const { scheme, username, password = '', rest = '' } = addressParts.exec(text.trim())?.groups ?? {};
  const withScheme = `${scheme ?? 'http'}://${rest}`;
  if (!/^https?:/i.test(withScheme) || !URL.canParse(withScheme)) return undefined;

  const url = new URL(withScheme);
  if (scheme === undefined && !/:\d+(\/|$)/.test(rest)) url.port = String(defaults.port);
  const path = url.pathname.replace(/\/+$/, '') || (defaults.path ?? '');
  const credentials = username ? { username: unescape(username), password: unescape(password) } : undefined;
  return { url: url.origin + path, credentials };
}

/** Reads a list of server addresses. A bad one is reported by its position, as it may hold a password. */
export function readServers(texts: string[], setting: ServerSetting, problems: Problem[]): ServerAddress[] {
  const report = (fault: string) =>
    reportTo(problems, setting.origin).error(
      'invalid-server-address',
      `${setting.key}: ${fault}. Write it like http://localhost:${setting.port}${setting.path ?? ''}.`,
    );

  const written = texts.filter((text) => text.trim() !== '');
  if (written.length === 0) report('no address is given');
  return written.flatMap((text, index) => {
    const server = parseServerAddress(text, setting);
    if (!server) report(`address ${index + 1} is not an http or https URL`);
    return server ?? [];
  });
}
