import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import type { ZodType } from 'zod';
import type { Problem } from '../../config/problem.js';
import type { Properties } from '../../config/properties.js';
import type { RouteDefinition } from '../../config/route-definition.js';
import type { Settings } from '../../config/settings.js';
import type { Instance } from '../discovery/instance.js';
import type { Exchange } from '../proxy/exchange.js';
import type { Reply } from '../proxy/reply.js';

/** Names the bucket that a request is counted in. No key means that the caller is unknown. */
export type KeyResolver = (exchange: Exchange) => string | undefined | Promise<string | undefined>;

/** What a predicate or filter may use while it is built. Building contacts nothing. */
export interface BuildContext {
  route: RouteDefinition;
  settings: Settings;
  logger: Logger;
  /** Every property. */
  properties: Properties;
  /** The properties under `spring.cloud.gateway`, whichever of its four prefixes they have. */
  gateway: Properties;
  /** Key resolvers from plugins, by name. */
  keyResolvers: ReadonlyMap<string, KeyResolver>;
  /** For `bind` to report to. To refuse its arguments, a factory throws. */
  problems: Problem[];
  /** Reports a warning about this predicate or filter, with its route, file and line. */
  warn: (code: string, message: string) => void;
  /** State that outlives a reload, such as a breaker's counts. It is dropped once no route asks for it. */
  keep<State>(key: string, create: () => State): State;
  /** State that the routes of this one table share, such as a weight group. */
  share<State>(key: string, create: () => State): State;
  /** The shared connection, opened on first use. Call it when a request needs it, not while building. */
  redis(): Promise<Redis>;
  /** The instances that a service has now. */
  instances: (service: string) => readonly Instance[];
  /** The headers that the services' documents name as API keys, as far as they are known now. */
  apiKeyHeaders(): readonly string[];
  /**
   * Gives the function that calls `http://host:port` or `lb://name` directly, with the routes' connections and TLS
   * settings. Nothing for any other uri.
   */
  destination: (uri: string) => ((exchange: Exchange) => Promise<Reply>) | undefined;
  /** Sends a request through the gateway again at another path, as `forward:` does. */
  forward(exchange: Exchange, path: string): Promise<Reply>;
}

/** Makes a predicate or filter from its configured arguments. */
export interface ComponentFactory<Component, Args> {
  name: string;
  /**
   * What the tokens of `Name=a,b` stand for: argument names in order, or one `list` argument that
   * gathers every value whatever its name, less a final true or false for `flag`.
   */
  shortcut?: readonly string[] | { list: string; flag?: string };
  /** Without a schema, `create` gets the arguments as flat text. */
  args?: ZodType<Args>;
  create(args: Args, context: BuildContext): Component;
}
