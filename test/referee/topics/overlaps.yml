# Routes and CORS patterns of which more than one could take a request.
gateway:
  globalcors.cors-configurations:
    # Gatefold and Spring 5 try these as listed. Spring 4.3 has them in a HashMap, which gives this order too.
    '[/shop/**]': { allowedOrigins: https://shop.test, allowedMethods: '*' }
    '[/**]': { allowedOrigins: https://all.test, allowedMethods: '*' }
routes:
  - predicates: [Path=/admin/**]
    filters: ['SetRequestHeader=X-Area, admin']
    requests: [GET /admin/a, GET //admin/a, GET /admin%2fa, GET /admin%3b/a]
  - predicates: ['Path=/own/**,/second/**']
    metadata:
      cors: { allowedOrigins: https://own.test, allowedMethods: GET }
    requests:
      - { send: GET /own/a, headers: { Origin: https://own.test } }
      - { send: GET /own/a, headers: { Origin: https://all.test } }
      - { send: GET /second/a, headers: { Origin: https://own.test } }
  - predicates: [Path=/**]
    requests:
      - { send: GET /shop/a, headers: { Origin: https://shop.test } }
      - { send: GET /shop/a, headers: { Origin: https://all.test } }
      - {
          send: OPTIONS /a,
          headers: { Origin: 'http://gateway.test:8080', Access-Control-Request-Method: PUT },
        }
      - { send: GET /a, headers: { Origin: 'https://gateway.test:8080' } }
      - { send: GET /a, headers: { Origin: 'https://all.test/' } }
