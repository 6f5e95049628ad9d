import {
  aboutOwnDocument,
  doneAnyway,
  harmless,
  under,
  warn,
  warnJointly,
  type KeyRule,
} from './key-rule.js';

const redis = under(
  ['spring.redis', 'spring.data.redis'],
  [
    harmless(
      "It chooses or tunes Spring's client and its pool. Gatefold sends all commands on one connection to a server.",
      `client-type repositories pool jedis lettuce.pool lettuce.shutdown-timeout
       lettuce.cluster.refresh`,
    ),
    warn(
      'No Redis server is named, so none is used. Set "host" beside it.',
      'database username password timeout connect-timeout client-name ssl.enabled',
    ),
  ],
);

const knife4j = under('knife4j', [
  aboutOwnDocument('enable cors openapi'),
  doneAnyway(
    `gateway.discover.enabled=true gateway.discover.swagger2.url=/v2/api-docs gateway.discover.oas3.url=/v3/api-docs`,
  ),
  warn('knife4j.gateway.strategy alone decides whether services are discovered.', 'gateway.discover.enabled'),
  warn(
    'Set gatefold.docs.services.NAME.docs-path for a document that is not found.',
    'gateway.discover.swagger2.url gateway.discover.oas3.url',
  ),
  warnJointly("It sets up Knife4j's page, and Gatefold serves its own.", 'setting documents'),
]);

const springdoc = under('springdoc', [
  aboutOwnDocument(`cache version show-actuator show-login-endpoint show-spring-cloud-functions packages-to-scan
     packages-to-exclude paths-to-match paths-to-exclude produces-to-match consumes-to-match headers-to-match
     group-configs default-consumes-media-type default-produces-media-type default-flat-param-object
     default-support-form-data auto-tag-classes model-and-view-allowed override-with-generic-response
     remove-broken-reference-definitions writer-with-default-pretty-printer writer-with-order-by-keys use-fqn
     pre-loading-enabled disable-i18n enable-native-support model-converters api-docs.groups api-docs.version
     api-docs.resolve-schema-properties`),
  doneAnyway(`api-docs.path=/v3/api-docs swagger-ui.path=/swagger-ui.html|/swagger-ui|/swagger-ui/index.html
     swagger-ui.config-url=/v3/api-docs/swagger-config swagger-ui.url=/v3/api-docs swagger-ui.use-root-path
     swagger-ui.disable-swagger-default-url webjars.prefix use-management-port=false`),
  warn(
    'The pages are at /doc.html and /swagger-ui.html, and the list is at /v3/api-docs/swagger-config.',
    'api-docs.path swagger-ui.path swagger-ui.config-url',
  ),
  warn(
    'The documentation is served on server.port. Guard it with gatefold.docs.basic.',
    'use-management-port',
  ),
  warnJointly('Of the options of Swagger UI, only "enabled" and "urls" are read.', 'swagger-ui'),
]);

const springfox = under('springfox.documentation', [aboutOwnDocument('auto-startup swagger open-api')]);

const sentinel = under('spring.cloud.sentinel', [
  harmless(
    "It tunes Sentinel's own start, logs or port, and brings no rule.",
    `eager log metric web-context-unify http-method-specify filter transport.port transport.client-ip
     transport.heartbeat-interval-ms`,
  ),
  warnJointly(
    'Gatefold does not run Sentinel, so none of its rules apply. Use RequestRateLimiter and CircuitBreaker.',
    'transport datasource scg *',
  ),
]);

export const libraryRules: KeyRule[] = [...redis, ...knife4j, ...springdoc, ...springfox, ...sentinel];
