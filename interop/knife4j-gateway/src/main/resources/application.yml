spring:
  application.name: gateway
  cloud.gateway.server.webflux.routes:
    - id: order-admin-api
      uri: ${order.url}
      predicates: [Path=/admin-api/order/**]
      filters: ['RewritePath=/admin-api/order/v3/api-docs, /v3/api-docs']
    - id: order-app-api
      uri: ${order.url}
      predicates: [Path=/app-api/order/**]
      filters: ['RewritePath=/app-api/order/v3/api-docs, /v3/api-docs']
knife4j.gateway:
  enabled: true
  routes:
    - { name: order-server, service-name: order-server, url: /admin-api/order/v3/api-docs }
management:
  endpoints.web.exposure.include: gateway
  endpoint.gateway.access: read-only
