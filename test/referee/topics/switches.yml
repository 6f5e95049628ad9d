# Gateway-wide settings away from their defaults, under the prefix that Spring used up to 4.2.
prefix: spring.cloud.gateway
gateway:
  forwarded.enabled: false
  x-forwarded: { port-enabled: false, prefix-enabled: false, proto-append: false, host-append: false }
  httpclient.response-timeout: 300ms
  loadbalancer.use404: true
  predicate.host.include-port: false
  filter:
    secure-headers: { disable: 'content-security-policy,x-download-options', referrer-policy: same-origin }
routes:
  - predicates: [Path=/api/**]
    filters: [StripPrefix=1]
    metadata: &patient { response-timeout: -1 }
    requests:
      - GET /api/a
      - { send: GET /api/a, headers: { X-Forwarded-Proto: https, X-Forwarded-Host: shop.test } }
  - uri: http://<silent>
    predicates: [Path=/slow]
    requests: [GET /slow]
  - uri: lb://absent
    predicates: [Path=/no-instance]
    requests: [GET /no-instance]
  - predicates: [Path=/host, Host=gateway.test]
    metadata: *patient
    requests: [GET /host]
  - predicates: [Path=/secure]
    filters: [SecureHeaders]
    metadata: *patient
    requests: [GET /secure]
