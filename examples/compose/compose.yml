# MANAGEMENT_TOKEN=$(openssl rand -hex 16) docker compose up --build
# Then open http://localhost:8081/doc.html or http://localhost:8082/doc.html.

x-replica: &replica
  build: ../..
  volumes:
    - ./config:/gateway/config:ro
  environment:
    REDIS_HOST: redis
    ORDERS_URL: http://orders:3000
    MANAGEMENT_TOKEN: ${MANAGEMENT_TOKEN:?choose a token for the route API}
  depends_on: [redis, orders]
  read_only: true
  # Longer than gatefold.shutdown-timeout, so that requests can finish.
  stop_grace_period: 30s
  healthcheck:
    test:
      - CMD
      - node
      - -e
      - fetch('http://127.0.0.1:8080/actuator/health/readiness').then((reply) => process.exit(Number(!reply.ok)))
    interval: 10s

services:
  gateway-1:
    <<: *replica
    ports: ['127.0.0.1:8081:8080']

  gateway-2:
    <<: *replica
    ports: ['127.0.0.1:8082:8080']

  redis:
    image: redis:7-alpine
    command: [redis-server, --appendonly, 'yes']
    volumes:
      - redis:/data

  orders:
    image: node:22-slim
    user: node
    init: true
    command: [node, /orders.mjs]
    environment:
      HOST: 0.0.0.0
    volumes:
      - ./orders.mjs:/orders.mjs:ro

volumes:
  redis:
