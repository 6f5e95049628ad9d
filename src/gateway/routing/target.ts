import { reportTo, type Problem } from '../../config/problem.js';
import type { RouteDefinition } from '../../config/route-definition.js';
import { withoutUserInfo } from '../../config/secrets.js';
import type { Settings } from '../../config/settings.js';
import type { Target } from './route.js';

const uriForm = /^([a-z][a-z\d+.-]*):(?:([a-z]+):)?(?:\/\/([^/?#]*))?([^?#]*)/i;

const isSecure = (scheme: string): boolean => /^(https|wss)$/i.test(scheme);
const isWeb = (scheme: string): boolean => /^(http|ws)s?$/i.test(scheme);

/** Reads a route's `uri`. Gives nothing after reporting an error. */
export function parseTarget(
  { uri, origin }: RouteDefinition,
  { uriSchemes, hub }: Pick<Settings, 'uriSchemes' | 'hub'>,
  problems: Problem[],
): Target | undefined {
  const shown = withoutUserInfo(uri);
  const report = reportTo(problems, origin);
  const [, written = '', inner, authority = '', path = ''] = uriForm.exec(uri) ?? [];
  const lowerCase = written.toLowerCase();
  const scheme = Object.hasOwn(uriSchemes, lowerCase) ? uriSchemes[lowerCase] : lowerCase;

  if (scheme === 'no' || scheme === 'local') return { kind: 'local' };
  if (scheme === 'forward' && path.startsWith('/')) return { kind: 'forward', path };
  if (scheme === 'unfinished')
    return report.error('missing-uri', 'it leads nowhere. End it with .to(uri) or .handle(handler).');
  // The reader of the configuration has reported these.
  if (uri === '' || uri.includes('${')) return undefined;
  if (authority === '') {
    return report.error(
      'invalid-uri',
      `"${shown}" is not a uri such as http://localhost:8081 or lb://orders.`,
    );
  }
  if (path.length > 1) {
    report.warn('uri-path-ignored', `as in Spring, the path of ${shown} is not used. PrefixPath adds one.`);
  }
  // A scheme of the team's own nearly always stands for a balancer.
  const isBalanced = scheme === 'lb' || (hub && !isWeb(lowerCase));
  if (isBalanced && (inner === undefined || isWeb(inner))) {
    return {
      kind: 'service',
      name: authority.replace(/:\d+$/, ''),
      secure: inner ? isSecure(inner) : undefined,
    };
  }
  if (!isWeb(lowerCase)) {
    const advice = `If it balances over a service, map it with "gatefold.uri-schemes.${written}: lb".`;
    return report.error(
      'unknown-scheme',
      `${shown} has a scheme that only your own Java code knows. ${advice}`,
    );
  }
  const url = URL.parse(`${isSecure(lowerCase) ? 'https' : 'http'}://${authority}`);
  return url
    ? { kind: 'fixed', origin: url.origin }
    : report.error('invalid-uri', `${shown} has no valid host and port.`);
}
