import { doneAnyway, harmless, offAnyway, under, warn, warnJointly, type KeyRule } from './key-rule.js';

const server = under('server', [
  doneAnyway('shutdown=graceful http2.enabled=false ssl.protocol=TLS netty.validate-headers=true'),
  harmless('Gatefold keeps no sessions.', 'servlet.session reactive.session session session-timeout'),
  harmless("An error is JSON with Gatefold's own message, and never has a stack trace.", 'error'),
  harmless(
    'It tunes the threads, buffers or decoding of a Java server.',
    `servlet.encoding servlet.register-default-servlet servlet.application-display-name
     tomcat.threads tomcat.max-threads tomcat.min-spare-threads tomcat.uri-encoding tomcat.basedir
     tomcat.mbeanregistry tomcat.accept-count jetty.threads undertow.threads undertow.io-threads
     undertow.worker-threads undertow.buffer-size undertow.direct-buffers netty.initial-buffer-size
     netty.max-chunk-size *.accesslog.enabled=false`,
  ),
  harmless(
    "A store's type is taken from its content.",
    'ssl.key-store-type ssl.key-store-provider ssl.trust-store-type ssl.trust-store-provider',
  ),
  harmless('Only client-auth uses it, and that is off.', 'ssl.trust-store ssl.trust-store-password'),
  warn("The store's first key is used, whatever its alias.", 'ssl.key-alias'),
  warn('Requests always get gatefold.shutdown-timeout to finish. Set that to 0 to stop at once.', 'shutdown'),
  warn('Gatefold speaks HTTP/1.1. End HTTP/2 at a load balancer.', 'http2'),
  warn(
    'Set gatefold.limits.idle-timeout.',
    'netty.idle-timeout tomcat.keep-alive-timeout jetty.connection-idle-timeout undertow.no-request-timeout',
  ),
  warn('Set gatefold.limits.headers-timeout.', 'connection-timeout *.connection-timeout'),
  warn('The request line counts towards gatefold.limits.header-size.', 'netty.max-initial-line-length'),
  warnJointly('gatefold.log.access logs each request.', '*.accesslog'),
  warnJointly('Name the proxies in spring.cloud.gateway.trusted-proxies.', 'tomcat.remoteip'),
]);

const otherEndpoints =
  `auditevents beans caches conditions configprops env flyway heapdump httpexchanges httptrace
  info integrationgraph liquibase logfile loggers mappings metrics quartz sbom scheduledtasks sessions startup
  threaddump`.replace(/\w+/g, 'endpoint.$&');

const management = under('management', [
  harmless(
    'It sets up an endpoint that shows the inside of a Java application. Gatefold has none of them.',
    `${otherEndpoints} info endpoints.jmx endpoints.web.discovery httpexchanges trace.http`,
  ),
  harmless(
    'Health has its probes always, and no component can make it fail.',
    `health endpoint.health.probes.enabled endpoint.health.cache endpoint.health.logging
     endpoint.health.validate-group-membership endpoint.health.group.liveness.include=livenessState|ping
     endpoint.health.group.readiness.include=readinessState|ping`,
  ),
  harmless(
    'It chooses or tunes meters of the Java application.',
    `metrics.enable metrics.data metrics.system metrics.mongo metrics.web.client
     prometheus.metrics.export.step metrics.export.prometheus.step`,
  ),
  offAnyway(`*.enabled=false *.*.enabled=false *.*.export.enabled=false metrics.export.*.enabled=false
     endpoint.*.access=none`),
  warnJointly('Stop Gatefold with SIGTERM.', 'endpoint.shutdown'),
  warnJointly(
    'The probes say only whether Gatefold is running and ready, and there are no other groups.',
    'endpoint.health.group',
  ),
  warn('Whoever sends gatefold.management.token is authorized.', 'endpoint.health.roles'),
  warnJointly(
    'Endpoints keep their own names below management.endpoints.web.base-path.',
    'endpoints.web.path-mapping',
  ),
  warnJointly('The actuator is served on server.port, with its address and TLS.', 'server'),
  warnJointly(
    "Metrics have fixed labels and buckets. Add labels in Prometheus's scrape configuration.",
    'metrics.tags metrics.distribution observations.key-values',
  ),
  warnJointly(
    'Gatefold records no traces. It passes trace headers on.',
    'tracing zipkin otlp.tracing opentelemetry',
  ),
  warnJointly('Metrics are only served, at /actuator/prometheus.', 'metrics.export *.metrics.export'),
]);

export const serverRules: KeyRule[] = [...server, ...management];
