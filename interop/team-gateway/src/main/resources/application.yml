spring:
  application.name: gateway
  cloud.gateway.server.webflux.routes:
    - id: orders
      uri: lb://orders
      predicates: [Path=/shop/**]
      filters: [StripPrefix=1, Stamp]
    # TeamGateway.stripPeople takes the prefix off.
    - id: users
      uri: ${users.url}
      predicates: [Path=/people/**]
eureka:
  client.registry-fetch-interval-seconds: 1
  instance: { hostname: 127.0.0.1, ip-address: 127.0.0.1 }
management:
  endpoints.web.exposure.include: gateway
  endpoint.gateway.access: read-only
