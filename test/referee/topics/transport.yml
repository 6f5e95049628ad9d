# What passes through a route with no filters, and what happens when the service fails.
gateway:
  httpclient.ssl.handshake-timeout: 200ms
properties:
  spring.cloud.discovery.client.simple.instances:
    orders: [{ uri: 'http://<echo>' }, { uri: 'http://<other>' }]
    billing: [{ uri: 'http://<other>' }]
routes:
  - predicates: [Path=/plain/**]
    requests:
      - { send: GET /plain/text, reply: { headers: { Content-Type: text/plain;charset=UTF-8 }, body: 订单 } }
      - {
          send: POST /plain/json,
          headers: { Content-Type: application/json },
          body: '{ "a": 1 }',
          reply: { status: 201 },
        }
      - {
          send: POST /plain/form,
          headers: { Content-Type: application/x-www-form-urlencoded },
          body: a=1+2&b=%26,
        }
      - { send: PUT /plain/chunked, headers: { Transfer-Encoding: chunked }, body: in pieces }
      - { send: DELETE /plain/with-body, body: why, reply: { status: 204 } }
      - { send: GET /plain/with-body, body: query }
      - { send: HEAD /plain/head, reply: { headers: { Content-Length: '1234' } } }
      - OPTIONS /plain/options
      - PROPFIND /plain/dav
      - {
          send: GET /plain/unchanged,
          headers: { If-None-Match: '"a"' },
          reply: { status: 304, headers: { ETag: '"a"' } },
        }
      - { send: GET /plain/moved, reply: { status: 302, headers: { Location: /plain/elsewhere } } }
      - { send: GET /plain/failed, reply: { status: 503, body: busy } }
      - { send: GET /plain/unusual-status, reply: { status: 599 } }
      - {
          send: GET /plain/cookies,
          headers: { Cookie: a=1; b="2" },
          reply: { headers: { Set-Cookie: [a=1; Path=/, b=2] } },
        }
      - {
          send: GET /plain/repeated,
          headers: { X-Tag: [a, b], Authorization: Bearer abc, Accept-Encoding: gzip },
        }
      - { send: GET /plain/latin, headers: { X-Name: café }, reply: { headers: { X-Name: café } } }
      - send: GET /plain/hop-by-hop
        headers: { Connection: 'close, X-Hop', X-Hop: '1', TE: trailers, Proxy-Authorization: Basic abc }
        reply: { headers: { Proxy-Authenticate: Basic, X-Application-Context: orders, Upgrade: h2c } }
      - { send: GET /plain/traced, headers: { X-Request-Id: abc-1 } }
      - GET /plain/
      - GET /plain//a//b
      - GET /plain/a;v=1/b;w
      - GET /plain/a%2fb%2Fc%5Cd
      - GET /plain/%E8%AE%A2%20%7e
      - GET /plain/%2520
      - GET /plain/a+b:c@d,e=f!g*h'i(j)
      - GET /plain/.../.hidden/a..b
      - GET /plain/q?
      - GET /plain/q?a&b=&=c&&d=1=2
      - GET /plain/q?a=%26%3D+%2B&b=%e8%ae%a2
      - GET /plain/q?next=/a/../b?c
      - GET /plain/q?ids%5B%5D=1
      - GET /plain/q?ids[]=1
      - GET /plain/q?ids[]=a%20b
      - GET /plain/q?a=b|c
      - GET /plain/q?filter={"a":1}
      - GET /plain/q?a=100%
      - GET /plain/100%
      - GET /plain/%FF
      - GET /plain/a|b
      - GET /plain/订单
      - GET /plain/a/../b
      - GET /plain/./b
      - GET /plain/%2e%2e/b
      - GET /no-route?a=1
      - POST /no-route

  - uri: lb://orders
    predicates: [Path=/balanced]
    requests: [{ send: GET /balanced, times: 4, anyOrder: true }]
  - uri: lb://billing/ignored
    predicates: [Path=/billing/**]
    filters: [StripPrefix=1]
    requests: [GET /billing/a%20b?q=%26]
  - uri: lb:http://billing
    predicates: [Path=/forced-scheme]
    requests: [GET /forced-scheme]
  - uri: lb://absent
    predicates: [Path=/no-instance]
    filters: ['AddResponseHeader=X-Colour, blue']
    requests: [GET /no-instance]
  - uri: forward:/billing/inner
    predicates: [Path=/forward/**]
    filters: ['AddRequestHeader=X-Colour, blue']
    requests: [GET /forward/a?x=1]
  - uri: forward:/no-route
    predicates: [Path=/forward-nowhere]
    requests: [GET /forward-nowhere]

  - uri: http://<silent>
    predicates: [Path=/slow/**]
    filters: [StripPrefix=1, 'AddResponseHeader=X-Colour, blue']
    metadata: { response-timeout: 200 }
    requests: [GET /slow/a]
  - uri: http://<refusing>
    predicates: [Path=/refused]
    requests: [GET /refused]
  - predicates: [Path=/hang-up]
    requests: [{ send: POST /hang-up, body: once, reply: hang-up }]
  - uri: https://<silent>
    predicates: [Path=/no-handshake]
    metadata: { connect-timeout: 200 }
    requests: [GET /no-handshake]
