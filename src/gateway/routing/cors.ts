import { PathPattern } from '../../config/patterns/path-pattern.js';
import { reportTo, type Origin, type Problem } from '../../config/problem.js';
import { Properties } from '../../config/properties.js';
import { linearRegex } from '../../config/regex/linear-regex.js';
import { corsSchema, type CorsSettings, type TrafficSettings } from '../../config/settings/traffic.js';
import { messageOf } from '../../core/errors.js';
import { defaultPort } from '../proxy/client.js';
import type { Exchange } from '../proxy/exchange.js';
import { HeaderList } from '../proxy/header-list.js';
import type { Reply } from '../proxy/reply.js';
import type { Route } from './route.js';

interface Policy extends CorsSettings {
  pattern: PathPattern;
  originPatterns: RegExp[];
}

export interface CorsVerdict {
  /** Set if the gateway answers by itself: 200 for a preflight, 403 for a refusal. */
  status?: number;
  headers: HeaderList;
}

const varyNames = ['Origin', 'Access-Control-Request-Method', 'Access-Control-Request-Headers'];
const singleValued = ['Access-Control-Allow-Origin', 'Access-Control-Allow-Credentials'];

const plainOrigin = (origin: string): string => origin.replace(/\/$/, '').toLowerCase();

/** `https://*.example.com`, perhaps ending in a list of ports such as `:[8080,8081]` or `:[*]`. */
function originRegex(pattern: string): RegExp {
  const [, origin = '', ports] = /^(.*?)(?::\[(\*|\d+(?:,\d+)*)\])?$/.exec(plainOrigin(pattern))!;
  const port = ports === undefined ? '' : ports === '*' ? '(:\\d+)?' : `:(${ports.replaceAll(',', '|')})`;
  return linearRegex(
    new RegExp(`^${origin.replace(/[\\^$.+?()[\]{}|/]/g, '\\$&').replaceAll('*', '.*')}${port}$`, 'u'),
  );
}

function isSameOrigin(origin: string, { client }: Exchange): boolean {
  const withoutDefaultPort = (url: string): string =>
    url.replace(new RegExp(`:${defaultPort(client.scheme)}$`), '');
  return (
    withoutDefaultPort(origin.toLowerCase()) ===
    withoutDefaultPort(`${client.scheme}://${client.host.toLowerCase()}`)
  );
}

/** The value for `Access-Control-Allow-Origin`, if the origin is allowed. */
function allowOrigin(policy: Policy, origin: string): string | undefined {
  if (policy.allowedOrigins.includes('*')) return policy.allowCredentials ? origin : '*';
  const plain = plainOrigin(origin);
  const isListed = policy.allowedOrigins.some((allowed) => plainOrigin(allowed) === plain);
  return isListed || policy.originPatterns.some((pattern) => pattern.test(plain)) ? origin : undefined;
}

/** The headers that grant a request, or nothing if the policy refuses it. */
function grant(
  policy: Policy,
  origin: string,
  method: string,
  askedHeaders?: string[],
): HeaderList | undefined {
  const allowedOrigin = allowOrigin(policy, origin);
  const methods = policy.allowedMethods.includes('*')
    ? [method]
    : policy.allowedMethods.map((each) => each.toUpperCase());
  const allowedHeaders = askedHeaders?.filter((asked) =>
    policy.allowedHeaders.some((allowed) => allowed === '*' || allowed.toLowerCase() === asked.toLowerCase()),
  );
  if (!allowedOrigin || !methods.includes(method) || (askedHeaders?.length && !allowedHeaders?.length))
    return undefined;
  return HeaderList.from({
    'Access-Control-Allow-Origin': allowedOrigin,
    'Access-Control-Allow-Methods': askedHeaders && methods.join(','),
    'Access-Control-Allow-Headers': allowedHeaders?.join(', ') || undefined,
    'Access-Control-Expose-Headers': policy.exposedHeaders.join(', ') || undefined,
    'Access-Control-Allow-Credentials': policy.allowCredentials ? 'true' : undefined,
    'Access-Control-Max-Age': askedHeaders && policy.maxAge?.toString(),
  });
}

/** `globalcors` and each route's `metadata.cors`, applied as Spring applies them. */
export class Cors {
  readonly #policies: Policy[] = [];

  constructor(
    { globalcors }: TrafficSettings,
    routes: readonly Route[],
    problems: Problem[],
    globalOrigin?: Origin,
  ) {
    for (const { definition, paths } of routes.filter((route) => 'cors' in route.definition.metadata)) {
      const settings = Properties.from({ metadata: definition.metadata }, definition.origin).bind(
        'metadata.cors',
        corsSchema,
        problems,
      );
      if (settings) this.#add(paths[0] ?? '/**', settings, definition.origin, problems);
    }
    for (const [pattern, settings] of Object.entries(globalcors.corsConfigurations))
      this.#add(pattern, settings, globalOrigin, problems);
  }

  /** Nothing if CORS has no part in this exchange. */
  judge(exchange: Exchange): CorsVerdict | undefined {
    const { headers } = exchange;
    const origin = headers.get('origin');
    const askedMethod =
      exchange.method === 'OPTIONS' ? headers.get('access-control-request-method') : undefined;
    const isPreflight = origin !== undefined && askedMethod !== undefined;
    if (this.#policies.length === 0 && !isPreflight) return undefined;

    const none = new HeaderList();
    if (origin === undefined || isSameOrigin(origin, exchange))
      return { status: isPreflight ? 200 : undefined, headers: none };
    const policy = this.#policies.find(({ pattern }) => pattern.match(exchange.path));
    if (!policy) return { status: isPreflight ? 403 : undefined, headers: none };

    const asked = headers
      .getAll('access-control-request-headers')
      .flatMap((line) => line.match(/[^\s,]+/g) ?? []);
    const granted = isPreflight
      ? grant(policy, origin, askedMethod, asked)
      : grant(policy, origin, exchange.method);
    return granted
      ? { status: isPreflight ? 200 : undefined, headers: granted }
      : { status: 403, headers: none };
  }

  #add(pattern: string, settings: CorsSettings, origin: Origin | undefined, problems: Problem[]): void {
    if (settings.allowCredentials && settings.allowedOrigins.includes('*')) {
      const message = `CORS for ${pattern}: "*" with allow-credentials lets every site call with its visitors' cookies. Name the origins.`;
      reportTo(problems, origin).warn('cors-open-to-all', message);
    }
    try {
      const originPatterns = settings.allowedOriginPatterns.map(originRegex);
      this.#policies.push({ ...settings, pattern: new PathPattern(pattern, false), originPatterns });
    } catch (error) {
      reportTo(problems, origin).error('invalid-value', `CORS: ${messageOf(error)}.`);
    }
  }
}

/** A browser rejects a doubled `Access-Control-Allow-Origin`, so the gateway's value replaces the service's. */
export function addCorsHeaders({ headers }: Reply, verdict: CorsVerdict): void {
  headers.set('Vary', ...new Set([...varyNames, ...headers.getAll('vary')]));
  if (verdict.headers.raw.length === 0) return;
  for (const name of singleValued) headers.delete(name);
  for (const [name, value] of verdict.headers)
    headers.set(name, ...new Set([value, ...headers.getAll(name)]));
}
