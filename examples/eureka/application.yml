# Every service in Eureka gets a route, /<service>/**, and an entry in /doc.html.
#
#   EUREKA_URL=http://user:password@localhost:8761/eureka/ gatefold serve -c examples/eureka/application.yml
spring:
  application:
    name: gateway
  cloud:
    gateway:
      discovery:
        locator:
          enabled: true
          lower-case-service-id: true
          # A service stays off the gateway with eureka.instance.metadata-map.internal=true.
          include-expression: metadata['internal'] != 'true'

eureka:
  client:
    service-url:
      defaultZone: ${EUREKA_URL:http://localhost:8761/eureka/}
    registry-fetch-interval-seconds: 2
  instance:
    prefer-ip-address: true
