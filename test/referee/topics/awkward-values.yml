# Values that need escaping, and replies that a filter does not expect.
routes:
  - predicates: [Path=/parameter/chinese]
    filters: ['AddRequestParameter=city, 北京']
    requests: [GET /parameter/chinese, GET /parameter/chinese?q=a%20b]
  - predicates: [Path=/parameter/escaped]
    filters: ['AddRequestParameter=next, %2Fhome']
    requests: [GET /parameter/escaped]
  - predicates: ['Path=/parameter/variable/{id}']
    filters: ['AddRequestParameter=id, {id}']
    requests: [GET /parameter/variable/a%20b, GET /parameter/variable/a%26admin=1]
  - predicates: [Path=/prefix/chinese]
    filters: [PrefixPath=/订单]
    requests: [GET /prefix/chinese]
  - predicates: [Path=/prefix/bare]
    filters: [PrefixPath=v1]
    requests: [GET /prefix/bare]
  - predicates: [Path=/set/query]
    filters: ['SetPath=/items?all=1']
    requests: [GET /set/query?x=1]
  - predicates: [Path=/rewrite/**]
    filters: ['RewritePath=/rewrite(?<rest>.*), /$\{rest}']
    requests: [GET /rewrite/a, GET /rewrite/a%3Fb, GET /rewrite/%E8%AE%A2?q=%E5%8D%95]
  - predicates: ['Path=/redirect/{id}']
    filters: ['RedirectTo=307, https://shop.test/new#top, true']
    requests: [GET /redirect/7?a=1]

  - predicates: [Path=/header/list, { name: Header, args: { header: X-Roles, regexp: 'a,b' } }]
    requests:
      - { send: GET /header/list, headers: { X-Roles: 'a,b' } }
  - predicates: [Path=/header/quoted, 'Header=X-Name, a.b']
    requests:
      - { send: GET /header/quoted, headers: { X-Name: '"a-b"' } }
      - { send: GET /header/quoted, headers: { X-Name: '"a,b"' } }
  - predicates: [Path=/header/agent, 'Header=X-Agent, .*Gecko.*Chrome.*']
    requests:
      [{ send: GET /header/agent, headers: { X-Agent: 'Mozilla/5.0 (KHTML, like Gecko) Chrome/120' } }]
  - predicates: [Path=/query/any, 'Query=v, .*']
    requests: [GET /query/any?v=, GET /query/any?v]
  - predicates: [Path=/cookie, 'Cookie=a, .*']
    requests:
      - { send: GET /cookie, headers: { Cookie: a= } }
      - { send: GET /cookie, headers: { Cookie: b=1;a=2 } }

  - predicates: [Path=/status/empty]
    filters: [SetStatus=204]
    requests: [{ send: GET /status/empty, reply: { body: dropped } }]
  - predicates: [Path=/refused-early]
    filters: ['AddResponseHeader=X-Before, 1', SecureHeaders, { name: RequestSize, args: { maxSize: 1 } }]
    requests: [{ send: POST /refused-early, body: two }]
  - predicates: [Path=/redirected-early]
    filters: [SecureHeaders, 'RedirectTo=302, /new']
    requests: [GET /redirected-early]
  - predicates: [Path=/json]
    filters: ['RemoveJsonAttributesResponseBody=id,true']
    requests:
      - send: GET /json?positions
        reply:
          headers: &json { Content-Type: application/json;charset=UTF-8 }
          body: '[{"id":{"a":[1]},"b":"id"},{"b":"\":{","id":[]},{"\u0069d":1},{"id":1,"id":2,"__proto__":3}]'
      - { send: GET /json?failure, reply: { status: 404, headers: *json, body: '{"id":1,"why":"gone"}' } }
      - { send: GET /json?broken, reply: { headers: *json, body: '{"id":1,' } }
      - { send: GET /json?empty, reply: { headers: *json } }
      - {
          send: GET /json?problem,
          reply: { headers: { Content-Type: application/problem+json }, body: '{"id":1}' },
        }
