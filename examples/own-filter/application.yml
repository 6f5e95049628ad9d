# A team's own filter, predicate and key resolver, moved from Java under the same names. Run it with:
#   ORDERS_KEY=sesame npm start -- -c examples/own-filter/application.yml
gatefold:
  plugins:
    - ./access.js

spring:
  cloud:
    gateway:
      routes:
        - id: orders
          uri: ${backend.url:http://localhost:8081}
          predicates:
            - Path=/orders/**
            - Tenant=north, south
          filters:
            - ApiKey=X-Api-Key, ${orders.key}
            - name: RequestRateLimiter
              args:
                key-resolver: '#{@tenantKeyResolver}'
                redis-rate-limiter.replenishRate: 10
                redis-rate-limiter.burstCapacity: 20
