# Each route sets its own path or header, so that a transcript shows which one matched.
routes:
  - predicates: [Path=/exact]
    requests:
      [
        GET /exact,
        GET /exact/,
        GET /exact/x,
        GET /EXACT,
        GET /exact;v=1,
        GET /%65xact,
        GET //exact,
        GET /exact//,
      ]
  - predicates: [Path=/slash/]
    requests: [GET /slash, GET /slash/]
  - predicates: ['Path=/strict,false']
    requests: [GET /strict, GET /strict/]
  - predicates: [Path=/any/**]
    requests: [GET /any, GET /any/, GET /any/a/b/c, GET /anything, GET /any;v=1/a, GET /any%2Fa]
  - predicates: [Path=/star/*/end]
    requests: [GET /star/a/end, GET /star//end, GET /star/a/b/end, GET /star/a%2Fb/end]
  - predicates: [Path=/last/*]
    requests: [GET /last, GET /last/, GET /last/a, GET /last/a/, GET /last/a/b]
  - predicates: [Path=/files/*.css]
    requests: [GET /files/main.css, GET /files/.css, GET /files/mainxcss, GET /files/main.css;v=2]
  - predicates: ['Path=/t?st']
    requests: [GET /test, GET /tst, GET /t%C3%A9st]
  - predicates: ['Path=/one/**, /two/**']
    requests: [GET /one/a, GET /two/a]
  - predicates: ['Path=/users/{id}']
    filters: ['AddRequestHeader=X-Id, {id}']
    requests:
      [
        GET /users/7,
        GET /users/7/,
        GET /users/,
        GET /users/a%20b,
        GET /users/a+b,
        GET /users/7;v=1,
        GET /users/a.json,
      ]
  - predicates: ['Path=/orders/{id:\d+}/{part:[a-z]+}']
    filters: ['AddRequestHeader=X-Id, {part} of {id}']
    requests: [GET /orders/12/lines, GET /orders/x12/lines, GET /orders/12/Lines]
  - predicates: ['Path=/jars/{name}-{version}.jar']
    filters: ['AddRequestHeader=X-Id, {name} at {version}']
    requests: [GET /jars/web-core-1.2.jar]
  - predicates: ['Path=/rest/{*rest}']
    filters: ['AddRequestHeader=X-Rest, [{rest}]']
    requests: [GET /rest, GET /rest/, GET /rest/a/b/, GET /rest/a;v=1/b%20c]
  - predicates: [Path=/订单/**]
    requests: [GET /%E8%AE%A2%E5%8D%95/1, GET /%e8%ae%a2%e5%8d%95/1]
  - predicates: [Path=bare/**]
    requests: [GET /bare/a]
  - predicates: [{ name: Path, args: { pattern: /long/one/** } }]
    requests: [GET /long/one/a]
  - predicates: [{ name: Path, args: { patterns: [/long/two, /long/three] } }]
    requests: [GET /long/two, GET /long/three]
  - predicates: [{ name: Path, args: { _genkey_0: /long/generated/** } }]
    requests: [GET /long/generated/a]
  - predicates: [{ name: Path, args: { pattern: /long/strict, matchTrailingSlash: false } }]
    requests: [GET /long/strict, GET /long/strict/]

  # The first match wins, however specific a later route is; `order` comes before position.
  - predicates: [Path=/first/**]
    requests: [GET /first/special]
  - { uri: 'http://<other>', predicates: [Path=/first/special] }
  - { order: 1, predicates: [Path=/ordered/**] }
  - uri: http://<other>
    predicates: [Path=/ordered/**]
    requests: [GET /ordered/a]
  - uri: http://<other>
    order: -1
    predicates: [Path=/any/early]
    requests: [GET /any/early]
  - enabled: false
    predicates: [Path=/disabled]
    requests: [GET /disabled]
  - predicates: [Path=/both/**, Path=/*/inner]
    requests: [GET /both/inner, GET /both/outer]
