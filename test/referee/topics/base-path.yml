properties:
  spring.webflux.base-path: /edge
routes:
  - predicates: [Path=/plain/**]
    requests: [GET /edge/plain/a, GET /plain/a, GET /edgeplain/a, GET /edge/no-route]
  - predicates: [Path=/edge/repeated/**]
    requests: [GET /edge/repeated/a, GET /edge/edge/repeated/a]
  - predicates: [Path=/strip/**]
    filters: [StripPrefix=2]
    requests: [GET /edge/strip/a]
  - predicates: [Path=/rewrite/**]
    filters: ['RewritePath=/rewrite/(?<rest>.*), /v1/$\{rest}']
    requests: [GET /edge/rewrite/a]
  - predicates: [Header=X-Any-Path]
    requests:
      - { send: GET /edge/a, headers: { X-Any-Path: '1' } }
      - { send: GET /outside, headers: { X-Any-Path: '1' } }
