routes:
  - predicates: [Path=/after/past, 'After=2017-01-20T17:42:47.789-07:00[America/Denver]']
    requests: [GET /after/past]
  - predicates: [Path=/after/future, 'After=2999-01-01T00:00:00+08:00']
    requests: [GET /after/future]
  - predicates: [Path=/after/millis, After=1484959367789]
    requests: [GET /after/millis]
  - predicates: [Path=/before/past, 'Before=2017-01-20T17:42:47Z']
    requests: [GET /before/past]
  - predicates:
      [Path=/before/future, { name: Before, args: { datetime: '2999-01-01T00:00+08:00[Asia/Shanghai]' } }]
    requests: [GET /before/future]
  - predicates: [Path=/between/now, 'Between=2017-01-20T00:00:00Z, 2999-01-01T00:00:00Z']
    requests: [GET /between/now]
  - predicates: [Path=/between/past, 'Between=2017-01-20T00:00:00Z, 2018-01-01T00:00:00Z']
    requests: [GET /between/past]

  - predicates: [Path=/cookie, 'Cookie=flavour, ch.p']
    requests:
      - GET /cookie
      - { send: GET /cookie, headers: { Cookie: a=1; flavour=chip } }
      - { send: GET /cookie, headers: { Cookie: flavour=chips } }
      - { send: GET /cookie, headers: { Cookie: Flavour=chip } }
      - { send: GET /cookie, headers: { Cookie: flavour="chip" } }
      - { send: GET /cookie, headers: { Cookie: flavour=plain; flavour=chip } }

  - predicates: [Path=/header, 'Header=X-Tenant, \d+']
    requests:
      - GET /header
      - { send: GET /header, headers: { x-tenant: '42' } }
      - { send: GET /header, headers: { X-Tenant: 42a } }
      - { send: GET /header, headers: { X-Tenant: [a, '42'] } }
      - { send: GET /header, headers: { X-Tenant: 'a,42' } }
      - { send: GET /header, headers: { X-Tenant: 'a, 42' } }
  - predicates: [Path=/header/present, Header=X-Tenant]
    requests:
      - GET /header/present
      - { send: GET /header/present, headers: { X-Tenant: a } }
      - { send: GET /header/present, headers: { X-Tenant: '' } }

  - predicates: [Path=/host, 'Host=**.shop.test, exact.test']
    requests:
      - { send: GET /host, headers: { Host: www.shop.test } }
      - { send: GET /host, headers: { Host: a.b.shop.test } }
      - { send: GET /host, headers: { Host: shop.test } }
      - { send: GET /host, headers: { Host: exact.test } }
      - { send: GET /host, headers: { Host: EXACT.test } }
      - { send: GET /host, headers: { Host: 'exact.test:8080' } }
      - { send: GET /host, headers: { Host: 'exact.test:80' } }
      - { send: GET /host, headers: { Host: exact.test, X-Forwarded-Host: outer.test } }
      - { send: GET /host, headers: { X-Forwarded-Host: exact.test } }
  - predicates: [Path=/host/variable, 'Host={tenant}.shop.test:*']
    filters: ['AddRequestHeader=X-Tenant, {tenant}']
    requests:
      - { send: GET /host/variable, headers: { Host: 'acme.shop.test:8443' } }
      - { send: GET /host/variable, headers: { Host: 'a.b.shop.test:8443' } }

  - predicates: [Path=/method, 'Method=GET,POST']
    requests: [GET /method, POST /method, PUT /method, HEAD /method]
  - predicates: [Path=/method/long, { name: Method, args: { methods: [DELETE, PATCH] } }]
    requests: [PATCH /method/long, GET /method/long]
  - predicates: [Path=/method/lower, Method=get]
    requests: [GET /method/lower]

  - predicates: [Path=/query, Query=debug]
    requests: [GET /query, GET /query?debug, GET /query?debug=, GET /query?Debug=1, GET /query?%64ebug=1]
  - predicates: [Path=/query/value, 'Query=colour, gree.']
    requests:
      - GET /query/value?colour=green
      - GET /query/value?colour=greens
      - GET /query/value?colour=red&colour=greet
      - GET /query/value?colour=gree+
      - GET /query/value?colour=gree%C3%A9
      - GET /query/value?colour

  - predicates: [Path=/peer/inside, 'RemoteAddr=192.0.2.0/24, 127.0.0.0/8']
    requests: [GET /peer/inside]
  - predicates: [Path=/peer/exact, RemoteAddr=127.0.0.1]
    requests: [GET /peer/exact]
  - predicates: [Path=/peer/outside, RemoteAddr=192.0.2.1/24]
    requests:
      - GET /peer/outside
      - { send: GET /peer/outside, headers: { X-Forwarded-For: 192.0.2.7 } }
  - predicates: [Path=/behind, XForwardedRemoteAddr=192.0.2.0/24]
    requests:
      - GET /behind
      - { send: GET /behind, headers: { X-Forwarded-For: '198.51.100.1, 192.0.2.7' } }
      - { send: GET /behind, headers: { X-Forwarded-For: '192.0.2.7, 198.51.100.1' } }

  - { predicates: [Path=/weight, 'Weight=canary, 0'] }
  - uri: http://<other>
    predicates: [Path=/weight, 'Weight=canary, 5']
    requests: [{ send: GET /weight, times: 3 }]

  - predicates: [Path=/foundry, { name: CloudFoundryRouteService }]
    requests:
      - {
          send: GET /foundry,
          headers: { X-CF-Forwarded-Url: u, X-CF-Proxy-Signature: s, X-CF-Proxy-Metadata: m },
        }
      - { send: GET /foundry, headers: { X-CF-Forwarded-Url: u } }
