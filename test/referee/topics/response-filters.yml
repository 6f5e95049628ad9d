gateway:
  set-status.original-status-header-name: X-Original-Status
routes:
  - predicates: ['Path=/add/{id}']
    filters: ['AddResponseHeader=X-Colour, blue-{id}']
    requests:
      - GET /add/7
      - { send: GET /add/8, reply: { status: 404, headers: { X-Colour: red } } }
  - predicates: [Path=/add-if-absent]
    filters: ['AddResponseHeader=X-Colour, blue, false']
    requests:
      - GET /add-if-absent
      - { send: GET /add-if-absent?present, reply: { headers: { X-Colour: red } } }
  - predicates: ['Path=/set/{id}']
    filters: ['SetResponseHeader=X-Colour, blue-{id}']
    requests: [{ send: GET /set/7, reply: { headers: { x-colour: [red, green] } } }]
  - predicates: [Path=/remove]
    filters: [RemoveResponseHeader=set-cookie]
    requests: [{ send: GET /remove, reply: { headers: { Set-Cookie: [a=1, b=2], X-Kept: c } } }]
  - predicates: [Path=/rewrite]
    filters: ['RewriteResponseHeader=X-Link, password=(?<first>.)[^&]+, password=$\{first}***']
    requests:
      - GET /rewrite
      - { send: GET /rewrite?two, reply: { headers: { X-Link: [password=abc&password=def, none] } } }
  - predicates: [Path=/in-reverse]
    filters: ['AddResponseHeader=X-Step, first', 'AddResponseHeader=X-Step, second']
    requests: [GET /in-reverse]
  - predicates: [Path=/add-then-remove]
    filters: ['AddResponseHeader=X-Step, added', RemoveResponseHeader=X-Step]
    requests: [{ send: GET /add-then-remove, reply: { headers: { X-Step: service } } }]

  - predicates: [Path=/dedupe/first]
    filters: [DedupeResponseHeader=X-One X-Two]
    requests:
      [{ send: GET /dedupe/first, reply: &doubled { headers: { X-One: [a, b, a, c], X-Two: [d, e] } } }]
  - predicates: [Path=/dedupe/last]
    filters: ['DedupeResponseHeader=X-One, RETAIN_LAST']
    requests: [{ send: GET /dedupe/last, reply: *doubled }]
  - predicates: [Path=/dedupe/unique]
    filters: [{ name: DedupeResponseHeader, args: { name: X-One, strategy: retain-unique } }]
    requests: [{ send: GET /dedupe/unique, reply: *doubled }]

  - predicates: [Path=/status/number]
    filters: [SetStatus=401]
    requests: [{ send: GET /status/number, reply: { body: kept } }]
  - predicates: [Path=/status/name]
    filters: [SetStatus=BAD_GATEWAY]
    requests: [{ send: GET /status/name, reply: { status: 404 } }]
  - predicates: [Path=/status/unusual]
    filters: [SetStatus=432]
    requests: [GET /status/unusual]
  - uri: no://op
    predicates: [Path=/status/no-service]
    filters: [SetStatus=403, 'AddResponseHeader=X-Colour, blue']
    requests: [GET /status/no-service]
  - uri: no://op
    predicates: [Path=/no-service]
    requests: [GET /no-service]

  - predicates: [Path=/redirect]
    filters:
      [
        'AddResponseHeader=X-Before, 1',
        'RedirectTo=302, https://shop.test/new',
        'AddResponseHeader=X-After, 1',
      ]
    requests: [GET /redirect?a=1, POST /redirect]
  - predicates: [Path=/redirect/query]
    filters: ['RedirectTo=MOVED_PERMANENTLY, /new?b=2, true']
    requests: [GET /redirect/query, GET /redirect/query?a=1&c=3, GET /redirect/query?q=a%20b]

  - predicates: [Path=/*/location]
    filters: [RewriteLocationResponseHeader]
    requests:
      - {
          send: GET /any/location,
          reply: &moved { status: 302, headers: { Location: 'http://inner.test:9000/v2/items/7' } },
        }
      - { send: GET /v2/location, reply: *moved }
      - { send: GET /relative/location, reply: { status: 302, headers: { Location: /v2/items/7 } } }
      - {
          send: GET /portless/location,
          reply: { status: 302, headers: { Location: 'https://inner.test/items' } },
        }
  - predicates: [Path=/v2/always]
    filters: ['RewriteLocationResponseHeader=ALWAYS_STRIP, Location, shop.test']
    requests: [{ send: GET /v2/always, reply: *moved }]
  - predicates: [Path=/never]
    filters: ['RewriteLocationResponseHeader=NEVER_STRIP, Location, ,']
    requests: [{ send: GET /never, reply: *moved }]

  - predicates: [Path=/secure]
    filters: [SecureHeaders]
    requests:
      - GET /secure
      - { send: GET /secure?own, reply: { headers: { X-Frame-Options: SAMEORIGIN } } }
  - predicates: [Path=/secure/tuned]
    filters:
      - name: SecureHeaders
        args:
          disable: content-security-policy,x-xss-protection
          enable: permissions-policy
          permissions-policy: camera=()
          frame-options-header-value: SAMEORIGIN
    requests: [GET /secure/tuned]

  - predicates: [Path=/json/root]
    filters: ['RemoveJsonAttributesResponseBody=id,colour']
    requests:
      - send: GET /json/root
        reply: &nested
          headers: { Content-Type: application/json }
          body: '{"id": 1, "big": 9007199254740993, "2": "订", "part": {"id": 2}, "list": [{"colour": 3, "n": 4}]}'
      - {
          send: GET /json/root?array,
          reply: { headers: { Content-Type: application/json }, body: '[{"id":1}]' },
        }
      - { send: GET /json/root?text, reply: { headers: { Content-Type: text/plain }, body: '{"id": 1}' } }
  - predicates: [Path=/json/deep]
    filters: ['RemoveJsonAttributesResponseBody=id,colour,true']
    requests: [{ send: GET /json/deep, reply: *nested }]
