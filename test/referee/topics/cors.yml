gateway:
  globalcors:
    add-to-simple-url-handler-mapping: true
    cors-configurations:
      '[/listed/**]':
        allowedOrigins: [https://shop.test, https://admin.test]
        allowedMethods: [GET, PUT]
        allowedHeaders: [X-Token, Content-Type]
        exposedHeaders: [X-Total, X-Page]
        allowCredentials: true
        maxAge: 600
      '[/open/**]': { allowed-origins: '*', allowed-methods: '*', allowed-headers: '*' }
      '[/patterns/**]':
        allowedOriginPatterns: ['https://*.shop.test', 'http://localhost:[*]']
        allowCredentials: true
routes:
  - predicates: [Path=/listed/**]
    requests:
      - GET /listed/a
      - { send: GET /listed/a, headers: { Origin: https://shop.test } }
      - { send: GET /listed/a, headers: { Origin: https://SHOP.test } }
      - { send: GET /listed/a, headers: { Origin: https://stranger.test } }
      - { send: GET /listed/a, headers: { Origin: 'http://gateway.test:8080' } }
      - { send: DELETE /listed/a, headers: { Origin: https://shop.test } }
      - { send: OPTIONS /listed/a, headers: { Origin: https://shop.test } }
      - {
          send: OPTIONS /listed/a,
          headers: &put { Origin: https://shop.test, Access-Control-Request-Method: PUT },
        }
      - {
          send: OPTIONS /listed/a,
          headers: { Origin: https://shop.test, Access-Control-Request-Method: DELETE },
        }
      - {
          send: OPTIONS /listed/a,
          headers: { Origin: https://stranger.test, Access-Control-Request-Method: PUT },
        }
      - send: OPTIONS /listed/a
        headers:
          {
            Origin: https://shop.test,
            Access-Control-Request-Method: PUT,
            Access-Control-Request-Headers: 'x-token, x-other',
          }
      - send: OPTIONS /listed/a
        headers:
          {
            Origin: https://shop.test,
            Access-Control-Request-Method: PUT,
            Access-Control-Request-Headers: x-other,
          }
      - {
          send: GET /listed/varies,
          headers: { Origin: https://shop.test },
          reply: { headers: { Vary: Accept-Encoding } },
        }
  - predicates: [Path=/open/a]
    requests:
      - { send: POST /open/a, headers: { Origin: https://stranger.test } }
      - { send: GET /open/a, headers: { Origin: 'null' } }
      - send: OPTIONS /open/a
        headers:
          {
            Origin: https://stranger.test,
            Access-Control-Request-Method: PATCH,
            Access-Control-Request-Headers: 'x-a,x-b',
          }
      - {
          send: GET /open/a?doubled,
          headers: { Origin: https://shop.test },
          reply: &own { headers: { Access-Control-Allow-Origin: '*' } },
        }
      - { send: OPTIONS /open/no-route, headers: *put }
      - { send: GET /open/no-route, headers: { Origin: https://shop.test } }
  - predicates: [Path=/open/deduped]
    filters: [DedupeResponseHeader=Access-Control-Allow-Origin Vary]
    requests: [{ send: GET /open/deduped, headers: { Origin: https://shop.test }, reply: *own }]
  - predicates: [Path=/open/put-only, Method=PUT]
    requests: [{ send: OPTIONS /open/put-only, headers: *put }]
  - uri: lb://absent
    predicates: [Path=/open/no-instance]
    requests: [{ send: GET /open/no-instance, headers: { Origin: https://shop.test } }]
  - predicates: [Path=/patterns/**]
    requests:
      - { send: GET /patterns/a, headers: { Origin: https://a.b.shop.test } }
      - { send: GET /patterns/a, headers: { Origin: https://shop.test } }
      - { send: GET /patterns/a, headers: { Origin: 'http://localhost:5173' } }
      - { send: POST /patterns/a, headers: { Origin: https://a.shop.test } }
      - {
          send: OPTIONS /patterns/a,
          headers: { Origin: https://a.shop.test, Access-Control-Request-Method: GET },
        }
  - predicates: [Path=/own/**]
    metadata:
      cors: { allowedOrigins: https://shop.test, allowedMethods: [GET, PUT], allowedHeaders: '*', maxAge: 30 }
    requests:
      - { send: GET /own/a, headers: { Origin: https://shop.test } }
      - { send: GET /own/a, headers: { Origin: https://stranger.test } }
      - { send: OPTIONS /own/a, headers: *put }
  - predicates: [Path=/unconfigured]
    requests:
      - { send: GET /unconfigured, headers: { Origin: https://shop.test }, reply: *own }
      - { send: OPTIONS /unconfigured, headers: *put, reply: *own }
