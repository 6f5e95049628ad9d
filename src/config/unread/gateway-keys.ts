import { gatewayPrefixes } from '../settings/routes.js';
import { doneAnyway, harmless, offAnyway, under, warn, warnJointly, type KeyRule } from './key-rule.js';

const gateway = under(gatewayPrefixes, [
  harmless('The reader of routes reports what it does not use.', 'routes routes-map'),
  harmless('It switches the flavour of gateway that has no routes here.', 'enabled'),
  harmless(
    'It is read when a route has that filter or predicate.',
    `set-status.original-status-header-name predicate.host.include-port
     filter.local-response-cache.enabled filter.local-response-cache.size
     filter.local-response-cache.time-to-live global-filter.local-response-cache.enabled
     filter.request-rate-limiter.deny-empty-key filter.request-rate-limiter.empty-key-status-code
     filter.request-rate-limiter.throw-on-limit redis-rate-limiter.include-headers
     redis-rate-limiter.remaining-header redis-rate-limiter.replenish-rate-header
     redis-rate-limiter.burst-capacity-header redis-rate-limiter.requested-tokens-header
     filter.secure-headers.enable filter.secure-headers.disable filter.secure-headers.xss-protection-header
     filter.secure-headers.strict-transport-security filter.secure-headers.frame-options
     filter.secure-headers.content-type-options filter.secure-headers.referrer-policy
     filter.secure-headers.content-security-policy filter.secure-headers.download-options
     filter.secure-headers.permitted-cross-domain-policies filter.secure-headers.permissions-policy`,
  ),
  doneAnyway(`filter.*.enabled=true predicate.*.enabled=true global-filter.*.enabled=true
     fail-on-route-definition-error=true route-refresh-listener.enabled=true metrics.enabled=true
     restrictive-property-accessor.enabled=true httpclient.websocket.proxy-ping=true
     httpclient.pool.type=elastic
     weight-calculator-filter.enabled=true remove-hop-by-hop-request-headers-filter.enabled=true
     remove-hop-by-hop-response-headers-filter.enabled=true`),
  offAnyway(`httpclient.wiretap=false httpserver.wiretap=false httpclient.compression=false httpclient.pool.metrics=false
     observability.enabled=false metrics.tags.path.enabled=false metrics.path-tags.enabled=false
     redis-route-definition-repository.enabled=false filter.json-to-grpc.enabled=false`),
  harmless(
    "It tunes or mends Spring's and Netty's inner workings, and changes no request or reply here.",
    `handler-mapping.order route-filter-cache-enabled x-forwarded.order x-forwarded-request-headers-filter.order
     filter.remove-hop-by-hop.order httpclient.pool.name httpclient.pool.leasing-strategy
     httpclient.ssl.close-notify-flush-timeout httpclient.ssl.close-notify-flush-timeout-millis
     httpclient.ssl.close-notify-read-timeout httpclient.ssl.close-notify-read-timeout-millis
     httpclient.ssl.default-configuration-type httpclient.ssl.key-store-provider http-client.type
     use-framework-retry-filter form-filter.enabled remove-content-length-request-headers-filter.enabled
     remove-http2-status-response-headers-filter.enabled
     transfer-encoding-normalization-request-headers-filter.enabled`,
  ),
  harmless('Every reply is streamed.', 'streaming-media-types streaming-buffer-size'),
  harmless('Each idle connection is closed as soon as its time is up.', 'httpclient.pool.eviction-interval'),
  harmless('No call waits for a connection from the pool.', 'httpclient.pool.acquire-timeout'),
  harmless("A store's type is taken from its content.", 'httpclient.ssl.key-store-type'),
  warn(
    'It counts only with a key-store, and ssl-bundle replaces that.',
    'httpclient.ssl.key-store httpclient.ssl.key-store-password httpclient.ssl.key-password',
  ),
  warn('The status line counts towards httpclient.max-header-size.', 'httpclient.max-initial-line-length'),
  warn(
    'Gatefold opens as many connections as calls need. RequestRateLimiter protects a service.',
    'httpclient.pool.max-connections httpclient.pool.type',
  ),
  warn('A connection is kept for as long as it is in use.', 'httpclient.pool.max-life-time'),
  warn(
    'The handshake counts towards httpclient.connect-timeout.',
    'httpclient.ssl.handshake-timeout httpclient.ssl.handshake-timeout-millis',
  ),
  warn('WebSocket frames are passed on as they are, whatever their size.', 'httpclient.websocket'),
  warn("The client's Accept-Encoding is passed on as it is.", 'httpclient.compression'),
  warn('gatefold.log.access logs each request.', 'httpclient.wiretap httpserver.wiretap'),
  warn(
    'A faulty route always stops start-up, since its requests could reach a route that lacks its checks.',
    'fail-on-route-definition-error',
  ),
  warn(
    'Built-in filters and predicates cannot be switched off. Take it out of the routes.',
    'filter.*.enabled predicate.*.enabled',
  ),
  warn(
    'Name the key resolver in the filter, or set gatefold.key-resolvers.default.',
    'filter.request-rate-limiter.default-key-resolver',
  ),
  warnJointly(
    "Give the limits as the arguments of the route's RequestRateLimiter.",
    'redis-rate-limiter.config',
  ),
  warn(
    'To keep the routes of the route API in Redis, set gatefold.store: redis.',
    'redis-route-definition-repository',
  ),
  warnJointly('The Version predicate reads spring.webflux.apiversion.', 'version'),
  warn('Metrics are always kept, with fixed names and labels.', 'metrics httpclient.pool.metrics'),
  warn('Gatefold records no traces. It passes trace headers on.', 'observability'),
]);

const loadBalancer = under('spring.cloud.loadbalancer', [
  harmless(
    'Instances are held in memory from start-up on, and follow the registry.',
    'cache eager-load service-discovery.timeout call-get-with-request-on-delegates',
  ),
  harmless("It chooses between Spring's own clients.", 'ribbon.enabled'),
  doneAnyway('enabled=true configurations=default'),
  offAnyway('*.enabled=false *.*.enabled=false'),
  warn('The configuration names no Nacos registry.', 'nacos.enabled'),
  warnJointly(
    'Only a refused connection is tried on another instance. Add the Retry filter for more.',
    'retry',
  ),
  warnJointly(
    'Calls go round robin to every instance that the registry lists as healthy.',
    'configurations zone hint hint-header-name sticky-session subset health-check api-version clients',
  ),
]);

export const gatewayRules: KeyRule[] = [...gateway, ...loadBalancer];
