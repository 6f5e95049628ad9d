import { defineFilter, type FilterFactory } from '../filter.js';
import { requestRateLimiter } from '../rate-limit/request-rate-limiter.js';
import { forwardAuth } from '../security/forward-auth.js';
import { tokenRelay } from '../security/token-relay.js';
import * as body from './body.js';
import * as breakers from './circuit-breaker.js';
import { keepPrefix } from './keep-prefix.js';
import { withMvcArguments } from './mvc-arguments.js';
import * as path from './path.js';
import * as query from './query.js';
import * as requestHeaders from './request-headers.js';
import * as requestUri from './request-uri.js';
import { localResponseCache } from './response-cache.js';
import * as responseHeaders from './response-headers.js';
import { retry } from './retry.js';
import { secureHeaders } from './secure-headers.js';
import * as sizeLimits from './size-limits.js';
import * as status from './status.js';

/** The gateway keeps no session for routes, so there is none to save. */
const saveSession = defineFilter({ name: 'SaveSession', create: () => ({}) });

/** Every export of these modules is a filter. */
const families = [
  body,
  breakers,
  path,
  query,
  requestHeaders,
  requestUri,
  responseHeaders,
  sizeLimits,
  status,
];

const factories: readonly FilterFactory[] = [
  ...families.flatMap((family) => Object.values<FilterFactory>(family)),
  forwardAuth,
  keepPrefix,
  localResponseCache,
  { ...requestHeaders.preserveHostHeader, name: 'PreserveHost' },
  requestRateLimiter,
  retry,
  saveSession,
  secureHeaders,
  tokenRelay,
];

export const builtInFilters: readonly FilterFactory[] = factories
  .map(withMvcArguments)
  .sort((a, b) => a.name.localeCompare(b.name));

/** Spring's filters that cannot work without Java code, and why. */
export const javaOnlyFilters: ReadonlyMap<string, string> = new Map([
  ['JsonToGrpc', "it calls gRPC through Spring's own client"],
  ['ModifyRequestBody', 'it rewrites the body with a Java function'],
  ['ModifyResponseBody', 'it rewrites the body with a Java function'],
]);
