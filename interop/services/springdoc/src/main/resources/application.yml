spring.application.name: orders
eureka.client.enabled: false
---
spring.config.activate.on-profile: groups
springdoc.group-configs:
  - { group: shop, display-name: Shop API, paths-to-match: /orders/** }
  - { group: admin, paths-to-match: /admin/** }
---
spring.config.activate.on-profile: eureka
eureka:
  client: { enabled: true, fetch-registry: false }
  instance:
    hostname: 127.0.0.1
    ip-address: 127.0.0.1
    instance-id: ${spring.application.name}:${server.port}
    lease-renewal-interval-in-seconds: 1
---
spring.config.activate.on-profile: prefixed
springdoc.paths-to-match: /*-api/**
