import { defineFilter, type FilterFactory } from '../filter.js';
import { requestRateLimiter } from '../rate-limit/request-rate-limiter.js';
import { forwardAuth } from '../security/forward-auth.js';
import { tokenRelay } from '../security/token-relay.js';
import { cacheRequestBody, removeJsonAttributesResponseBody } from './body.js';
import { circuitBreaker, fallbackHeaders, hystrix } from './circuit-breaker.js';
import { keepPrefix } from './keep-prefix.js';
import { withMvcArguments } from './mvc-arguments.js';
import {
  prefixPath,
  rewritePath,
  setPath,
  stripContextPath,
  stripPrefix,
  swaggerHeaderFilter,
} from './path.js';
import { addRequestParameter, removeRequestParameter, rewriteRequestParameter } from './query.js';
import {
  addRequestHeader,
  addRequestHeadersIfNotPresent,
  mapRequestHeader,
  preserveHostHeader,
  removeRequestHeader,
  setRequestHeader,
  setRequestHostHeader,
} from './request-headers.js';
import { requestHeaderToRequestUri, setRequestUri } from './request-uri.js';
import { localResponseCache } from './response-cache.js';
import {
  addResponseHeader,
  dedupeResponseHeader,
  removeResponseHeader,
  rewriteLocationResponseHeader,
  rewriteResponseHeader,
  setResponseHeader,
} from './response-headers.js';
import { retry } from './retry.js';
import { secureHeaders } from './secure-headers.js';
import { requestHeaderSize, requestSize } from './size-limits.js';
import { redirectTo, setStatus } from './status.js';

/** The gateway keeps no session for routes, so there is none to save. */
const saveSession = defineFilter({ name: 'SaveSession', create: () => ({}) });

const factories: readonly FilterFactory[] = [
  addRequestHeader,
  addRequestHeadersIfNotPresent,
  addRequestParameter,
  addResponseHeader,
  cacheRequestBody,
  circuitBreaker,
  dedupeResponseHeader,
  fallbackHeaders,
  forwardAuth,
  hystrix,
  keepPrefix,
  localResponseCache,
  mapRequestHeader,
  prefixPath,
  preserveHostHeader,
  { ...preserveHostHeader, name: 'PreserveHost' },
  redirectTo,
  removeJsonAttributesResponseBody,
  removeRequestHeader,
  removeRequestParameter,
  removeResponseHeader,
  requestHeaderSize,
  requestHeaderToRequestUri,
  requestRateLimiter,
  requestSize,
  retry,
  rewriteLocationResponseHeader,
  rewritePath,
  rewriteRequestParameter,
  rewriteResponseHeader,
  saveSession,
  secureHeaders,
  setPath,
  setRequestHeader,
  setRequestHostHeader,
  setRequestUri,
  setResponseHeader,
  setStatus,
  stripContextPath,
  stripPrefix,
  swaggerHeaderFilter,
  tokenRelay,
];

export const builtInFilters: readonly FilterFactory[] = factories.map(withMvcArguments);

/** Spring's filters that cannot work without Java code, and why. */
export const javaOnlyFilters: ReadonlyMap<string, string> = new Map([
  ['JsonToGrpc', "it calls gRPC through Spring's own client"],
  ['ModifyRequestBody', 'it rewrites the body with a Java function'],
  ['ModifyResponseBody', 'it rewrites the body with a Java function'],
]);
