trustLoopback: false
routes:
  - predicates: [Path=/api/**]
    filters: [StripPrefix=1]
    requests:
      - GET /api/a
      - {
          send: GET /api/a,
          headers: { X-Forwarded-For: 192.0.2.7, X-Forwarded-Host: shop.test, X-Forwarded-Prefix: /edge },
        }
      - { send: GET /api/a, headers: { Forwarded: for=192.0.2.7;proto=https } }
  - predicates: [Path=/office, RemoteAddr=192.0.2.0/24]
    requests: [{ send: GET /office, headers: { X-Forwarded-For: 192.0.2.7 } }]
