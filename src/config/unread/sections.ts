import { gatewayPrefixes } from '../settings/routes.js';

/** Where a key that nothing reads is told to the user. All other keys belong to libraries that do not run here. */
export const watchedSections =
  `server management eureka knife4j springdoc springfox spring.redis spring.data.redis
  spring.nacos spring.cloud.gateway spring.cloud.loadbalancer spring.cloud.nacos spring.cloud.consul
  spring.cloud.config spring.cloud.discovery spring.cloud.service-registry spring.cloud.inetutils
  spring.cloud.zookeeper spring.cloud.polaris spring.cloud.kubernetes spring.cloud.sentinel`.split(/\s+/);

/** A hub only reads registries and config servers. Their gateway obeys the rest. */
export const hubSections = `eureka.client spring.nacos.config spring.cloud.nacos.config spring.cloud.config
  spring.cloud.consul.tls spring.cloud.consul.config`.split(/\s+/);

const nacosLogin = ['server-addr', 'username', 'password'].map((key) => `spring.cloud.nacos.${key}`);
const nacosDiscovery = ['spring.cloud.nacos.discovery', 'spring.cloud.loadbalancer.nacos', ...nacosLogin];

const withOwnSwitch = [
  ...['server.ssl', 'server.compression', 'management.tracing', 'springdoc.swagger-ui', 'knife4j.gateway'],
  ...['consul', 'consul.config', 'config', 'zookeeper', 'polaris', 'kubernetes', 'sentinel'].map(
    (name) => `spring.cloud.${name}`,
  ),
  ...['eureka.client.tls', 'spring.cloud.loadbalancer.retry', 'spring.nacos.config'],
];

/** Each switch, with the sections that it is right to leave unread while it is false. */
export const switchedSections: [key: string, sections: string[]][] = [
  ...withOwnSwitch.map((section): [string, string[]] => [`${section}.enabled`, [section]]),
  ['spring.cloud.discovery.enabled', ['eureka', 'spring.cloud.consul', ...nacosDiscovery]],
  ['eureka.client.enabled', ['eureka']],
  ['eureka.client.register-with-eureka', ['eureka.instance']],
  ['spring.cloud.nacos.discovery.enabled', nacosDiscovery],
  ['spring.cloud.nacos.config.enabled', ['spring.cloud.nacos.config', ...nacosLogin]],
  ['spring.cloud.consul.discovery.enabled', ['spring.cloud.consul']],
];

/** The readers of these stop at their first error, and what they did not get to is no further fault. */
export const sectionsReadInSteps =
  `server.ssl eureka spring.cloud.nacos spring.nacos spring.cloud.consul spring.redis
  spring.data.redis spring.cloud.gateway.httpclient spring.cloud.gateway.discovery`.split(/\s+/);

/** What the locator reads once it is on. It is off unless a key says otherwise. */
export const locatorKeys = gatewayPrefixes.flatMap((prefix) =>
  ['include-expression', 'url-expression', 'predicates', 'filters'].map(
    (key) => `${prefix}.discovery.locator.${key}`,
  ),
);
