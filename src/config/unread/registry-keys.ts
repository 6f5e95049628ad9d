import { doneAnyway, harmless, offAnyway, under, warn, warnJointly, type KeyRule } from './key-rule.js';

const ownTimeout = 'Calls to a registry have gatefold.discovery.timeout.';
const ownTrust = 'No client certificate is sent. To trust a private authority, set NODE_EXTRA_CA_CERTS.';
const catchesUp = 'Gatefold starts while the registry is down, and catches up.';
const ownBackoff = 'A failed call is repeated, with pauses of up to gatefold.discovery.max-backoff.';

const eureka = under('eureka', [
  harmless(
    "It tunes the threads, connections or encoding of Eureka's Java client.",
    `client.cache-refresh-executor-exponential-back-off-bound client.cache-refresh-executor-thread-pool-size
     client.heartbeat-executor-exponential-back-off-bound client.heartbeat-executor-thread-pool-size
     client.eureka-connection-idle-timeout-seconds client.eureka-server-total-connections
     client.eureka-server-total-connections-per-host client.eureka-service-url-poll-interval-seconds
     client.client-data-accept client.decoder-name client.encoder-name client.dollar-replacement
     client.escape-char-replacement client.g-zip-content client.disable-delta client.log-delta-diff
     client.jersey client.webclient client.restclient client.refresh instance.async-client-initialization`,
  ),
  harmless(
    'Gatefold registers once it listens, and its status does not change until it leaves.',
    `client.initial-instance-info-replication-interval-seconds client.instance-info-replication-interval-seconds
     client.on-demand-update-status-change client.healthcheck instance.instance-enabled-onit`,
  ),
  doneAnyway(`client.filter-only-up-instances=true client.should-unregister-on-shutdown=true client.allow-redirects=false
     client.use-dns-for-fetching-service-urls=false client.should-enforce-registration-at-init=false
     client.tls.enabled=false instance.non-secure-port-enabled=true`),
  harmless("It is for Eureka's server.", 'server dashboard datacenter environment instance.registry'),
  warnJointly(
    ownTimeout,
    `client.eureka-server-connect-timeout-seconds client.eureka-server-read-timeout-seconds client.timeout
     client.rest-template-timeout`,
  ),
  warnJointly(ownTrust, 'client.tls'),
  warn(
    'Eureka is called directly.',
    'client.proxy-host client.proxy-port client.proxy-user-name client.proxy-password',
  ),
  warnJointly(
    'The servers are those of defaultZone, or of the zones in eureka.client.availability-zones, in that order.',
    'client.service-url client.availability-zones client.prefer-same-zone-eureka client.use-dns-for-fetching-service-urls',
  ),
]);

const nacos = under(
  ['spring.cloud.nacos', 'spring.nacos'],
  [
    harmless(
      "It tunes the caches, logs or checks of Nacos's Java client.",
      `discovery.log-name discovery.naming-load-cache-at-start discovery.failure-tolerance-enabled
       discovery.watch discovery.watch-delay discovery.heart-beat.enabled config.import-check
       config.enable-remote-sync-config config.config-long-poll-timeout config.health-indicator logging`,
    ),
    harmless(ownBackoff, 'config.max-retry config.config-retry-time'),
    doneAnyway(
      `discovery.ephemeral=true discovery.fail-fast=false discovery.ip-type=IPv4 config.encode=UTF-8|UTF8`,
    ),
    warn(ownTimeout, 'config.timeout'),
    warn(catchesUp, 'discovery.fail-fast'),
    warn('As in Spring, the namespace goes under "discovery" and under "config".', 'namespace'),
    warn(
      'Set discovery.ip, or spring.cloud.inetutils.preferred-networks.',
      'discovery.network-interface discovery.ip-type',
    ),
    warnJointly(
      'Beside a nacos: import it is read only in a bootstrap file. Import those data ids too.',
      'config.shared-configs config.extension-configs config.ext-config',
    ),
  ],
);

const consul = under('spring.cloud.consul', [
  harmless(
    'Gatefold registers with a TTL check, which it renews for as long as it runs.',
    `discovery.health-check-path discovery.health-check-url discovery.health-check-interval
     discovery.health-check-timeout discovery.health-check-headers discovery.health-check-tls-skip-verify
     discovery.heartbeat`,
  ),
  harmless(
    'Gatefold has no management port to register.',
    `discovery.management-port discovery.management-suffix discovery.management-tags
     discovery.management-metadata discovery.management-enable-tag-override`,
  ),
  harmless(ownBackoff, 'retry'),
  doneAnyway(`discovery.deregister=true discovery.register-health-check=true discovery.fail-fast=false
     discovery.consistency-mode=default discovery.prefer-agent-address=false discovery.scheme=http
     discovery.catalog-services-watch.enabled=true discovery.lifecycle.enabled=true
     service-registry.enabled=true service-registry.auto-registration.enabled=true`),
  offAnyway('config.enabled=false config.watch.enabled=false config.import-check ribbon'),
  warn(catchesUp, 'discovery.fail-fast'),
  warn('To stay out of Consul, set discovery.register: false.', 'service-registry discovery.lifecycle'),
  warnJointly(ownTrust, 'tls'),
  warnJointly("Gatefold does not read Consul's key-value store. Put those values in a file.", 'config'),
]);

const configServer = under('spring.cloud.config', [
  harmless(ownBackoff, 'retry'),
  harmless(
    "It tunes the checks of Spring's client, or gives the default.",
    `import-check send-state initialize-on-context-refresh allow-override=true override-none=false
     override-system-properties=true tls.enabled=false`,
  ),
  harmless('request-read-timeout covers the whole call.', 'request-connect-timeout'),
  warn(
    'As in Spring, it counts only in bootstrap mode, and only if the remote configuration itself sets it.',
    'allow-override override-none override-system-properties',
  ),
  warnJointly(ownTrust, 'tls'),
]);

const common = under('spring.cloud', [
  harmless(
    "It chooses between Spring's own clients, or tunes their health indicators.",
    `discovery.reactive.enabled discovery.blocking.enabled discovery.client.health-indicator
     discovery.client.composite-indicator inetutils.timeout-seconds`,
  ),
  doneAnyway(
    'service-registry.auto-registration.fail-fast=false service-registry.auto-registration.register-management',
  ),
  warn(catchesUp, 'service-registry.auto-registration.fail-fast'),
  warnJointly(
    'Gatefold reads Eureka, Nacos, Consul and spring.cloud.discovery.client.simple.instances.',
    'zookeeper polaris kubernetes',
  ),
]);

export const registryRules: KeyRule[] = [...eureka, ...nacos, ...consul, ...configServer, ...common];
