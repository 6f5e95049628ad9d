gateway:
  trusted-proxies: '127\.0\.0\.1|192\.0\.2\.\d+'
routes:
  - predicates: [Path=/api/**]
    filters: [StripPrefix=1]
    requests:
      - { send: GET /api/a, headers: { Host: shop.test } }
      - { send: GET /api/a, headers: { Host: 'shop.test:80' } }
      - { send: GET /api/a, headers: { Host: '[::1]:8080' } }
      - { send: GET /api/a, headers: { X-Forwarded-For: 192.0.2.7 } }
      - { send: GET /api/a, headers: { X-Forwarded-For: 198.51.100.1 } }
      - { send: GET /api/a, headers: { X-Forwarded-For: '198.51.100.1, 192.0.2.7' } }
      - { send: GET /api/a, headers: { X-Forwarded-Proto: https } }
      - { send: GET /api/a, headers: { X-Forwarded-Host: shop.test } }
      - {
          send: GET /api/a,
          headers: { X-Forwarded-Proto: https, X-Forwarded-Host: shop.test, X-Forwarded-Port: '8443' },
        }
      - { send: GET /api/a, headers: { X-Forwarded-Prefix: /edge } }
      - { send: GET /api/a, headers: { Forwarded: for=192.0.2.7;proto=https;host=shop.test } }
      - { send: GET /api/a, headers: { X-Real-IP: 198.51.100.1 } }
