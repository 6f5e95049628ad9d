import { originOf } from '../../discovery/instance.js';
import type { Exchange } from '../../proxy/exchange.js';
import { dryRun } from '../../routing/dry-run.js';
import type { Route } from '../../routing/route.js';
import { asPrefix, before, splitUrl } from '../prefix.js';
import type { Source } from '../selection/source.js';
import type { CatalogContext } from '../context.js';
import type { Retrieved } from './content.js';
import { FetchError } from './fetch-error.js';
import type { HttpClient } from './http-client.js';

/** A reply from a service, with what the service was told. */
export interface ServiceReply extends Retrieved {
  origin: string;
  /** The path that the service received. */
  servicePath: string;
  /** The `X-Forwarded-Prefix` that it received, or nothing. */
  sentPrefix: string;
  /** The status with which the same instance answers OPTIONS for another path. */
  options(path: string): Promise<number>;
}

const instancesToTry = 3;

/** Fetches for one source, as its routes would, with its credentials added. */
export class ServiceClient {
  /**
   * @param origin The instance that answered last. Staying with it keeps an unchanged document
   * byte for byte the same, and a rolling deploy from showing two versions in turn.
   */
  constructor(
    private readonly http: HttpClient,
    private readonly source: Source,
    private readonly context: CatalogContext,
    private origin?: string,
  ) {}

  /** Only the request side of the route's filters runs: a rate limit or a token check does not stop the catalog. */
  async getThrough(route: Route, url: string, maxSize?: number): Promise<ServiceReply> {
    const run = dryRun(route, 'GET', url);
    if (!run) throw new FetchError('absent', `Route "${route.id}" does not take ${url}.`);
    const { exchange, answeredBy } = run;
    if (answeredBy)
      throw new FetchError('unusable', `${answeredBy} on route "${route.id}" answers ${url} itself.`);
    const sentPrefix = forwardedPrefix(exchange);
    exchange.headers.set('X-Forwarded-Prefix', ...(sentPrefix ? [sentPrefix] : []));
    if (!exchange.preserveHost) exchange.headers.delete('Host');
    const headers = Object.fromEntries(
      Array.from(exchange.headers, ([name]) => [
        name.toLowerCase(),
        exchange.headers.getAll(name).join(', '),
      ]),
    );
    const origins = exchange.origin ? [exchange.origin] : this.#originsOf(route.target);
    const reply = await this.#get(origins, exchange.path + exchange.query, { headers, label: url, maxSize });
    return { ...reply, sentPrefix };
  }

  /** `lb://name/path` goes to an instance of that service. */
  async getFixed(address: string): Promise<ServiceReply> {
    const { protocol, hostname, origin, pathname, search, username, password } = new URL(address);
    const origins = protocol === 'lb:' ? this.#originsOf({ kind: 'service', name: hostname }) : [origin];
    const headers = username ? basicHeader(decodeURIComponent(username), decodeURIComponent(password)) : {};
    return this.#get(origins, pathname + search, { headers, label: `The configured URL (${pathname})` });
  }

  #originsOf(target: Route['target']): string[] {
    if (target.kind === 'fixed') return [target.origin];
    if (target.kind !== 'service') throw new FetchError('fatal', 'The route leads to no service.');
    const origins = this.context.discovery
      .instances(target.name)
      .map((instance) => originOf({ ...instance, secure: target.secure ?? instance.secure }));
    return origins
      .sort((a, b) => Number(b === this.origin) - Number(a === this.origin))
      .slice(0, instancesToTry);
  }

  async #get(
    origins: string[],
    url: string,
    { label, maxSize, ...request }: { headers: Record<string, string>; label: string; maxSize?: number },
  ): Promise<ServiceReply> {
    const headers = { ...defaultHeaders, ...request.headers, ...this.#credentials() };
    let failure = new FetchError('fatal', `${label}: the service has no instance.`);
    for (const origin of origins) {
      try {
        const content = await this.http.get({ url: origin + url, headers, label, maxSize });
        this.origin = origin;
        return {
          ...content,
          label,
          origin,
          servicePath: splitUrl(url)[0],
          sentPrefix: '',
          options: (path) => this.http.options({ url: origin + path, headers, label: path }),
          sibling: async (other) => {
            const { origin: otherOrigin, pathname } = new URL(other);
            if (otherOrigin !== new URL(origin).origin)
              throw new FetchError('unusable', 'it is on another host');
            return this.http.get({ url: other, headers, label: pathname });
          },
        };
      } catch (error) {
        if (!(error instanceof FetchError)) throw error;
        if (error.failure !== 'fatal') {
          this.origin = origin;
          throw error;
        }
        failure = error;
      }
    }
    throw failure;
  }

  #credentials(): Record<string, string> {
    const { headers, username, password = '' } = this.source.settings;
    return {
      ...(username === undefined ? {} : basicHeader(username, password)),
      ...Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value])),
    };
  }
}

const defaultHeaders = { accept: 'application/json, */*;q=0.8', 'user-agent': 'Gatefold' };

function basicHeader(username: string, password: string): Record<string, string> {
  return { authorization: `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}` };
}

/** What a filter set, or else what the route took off the front. Never a list: springfox would copy its commas. */
function forwardedPrefix({ forwardedPrefix: chosen, headers, originalPath, path }: Exchange): string {
  const prefix = chosen ?? headers.get('X-Forwarded-Prefix') ?? before(originalPath, path) ?? '';
  return asPrefix(...prefix.split(/\s*,\s*/));
}
