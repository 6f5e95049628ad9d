spring:
  application.name: edge
  data.redis.host: ${REDIS_HOST}
  cloud.gateway.routes:
    - id: shop
      uri: ${ORDERS_URL}
      predicates:
        - Path=/shop/**
      filters:
        - StripPrefix=1
        # Five calls at once and then one a minute, counted across both replicas.
        - name: RequestRateLimiter
          args:
            key-resolver: ip
            redis-rate-limiter: { replenishRate: 1, requestedTokens: 60, burstCapacity: 300 }

management.endpoint.gateway.access: unrestricted

gatefold:
  # The history of documents, and the routes added through /actuator/gateway.
  store: redis
  management.token: ${MANAGEMENT_TOKEN}
  log.access: true
