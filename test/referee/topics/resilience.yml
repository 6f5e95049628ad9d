properties:
  resilience4j:
    timelimiter:
      # The default of one second would trip on a busy machine.
      configs.default.timeoutDuration: 30s
      instances.impatient.timeoutDuration: 200ms
    circuitbreaker.instances:
      touchy: &opens { slidingWindowSize: 2, minimumNumberOfCalls: 2, waitDurationInOpenState: 10m }
      touchyWithFallback: *opens
routes:
  - predicates: [Path=/retry/default]
    filters: [Retry]
    requests:
      - { send: GET /retry/default?always, reply: { status: 500, body: last } }
      - {
          send: GET /retry/default?recovers,
          reply: [{ status: 503, headers: { X-Try: '1' } }, { body: second }],
        }
      - { send: GET /retry/default?client-error, reply: { status: 404 } }
      - { send: GET /retry/default?hang-up, reply: [hang-up, { body: second }] }
      - { send: POST /retry/default, body: once, reply: { status: 500 } }
  - predicates: [Path=/retry/shortcut]
    filters: ['Retry=1,CONFLICT,POST,10ms,50ms,2,false']
    requests:
      - { send: POST /retry/shortcut?conflict, body: again, reply: { status: 409 } }
      - { send: POST /retry/shortcut?server-error, body: again, reply: { status: 500 } }
      - { send: GET /retry/shortcut, reply: { status: 409 } }
  - predicates: [Path=/retry/series]
    filters:
      - name: Retry
        args:
          { retries: 1, series: CLIENT_ERROR, methods: 'GET,PUT', backoff: { firstBackoff: 5ms, factor: 2 } }
    requests:
      - { send: PUT /retry/series?client-error, body: again, reply: { status: 429 } }
      - { send: GET /retry/series?server-error, reply: { status: 500 } }
  - predicates: [Path=/retry/statuses-only]
    filters: [{ name: Retry, args: { retries: 1, series: '', statuses: BAD_GATEWAY } }]
    requests:
      - { send: GET /retry/statuses-only?listed, reply: { status: 502 } }
      - { send: GET /retry/statuses-only?unlisted, reply: { status: 500 } }
  - predicates: [Path=/retry/around/**]
    filters:
      [
        StripPrefix=1,
        Retry=1,
        StripPrefix=1,
        'AddRequestHeader=X-Colour, blue',
        'AddResponseHeader=X-Step, inner',
      ]
    requests: [{ send: GET /retry/around/a, reply: [{ status: 500 }, { status: 200 }] }]
  - uri: http://<silent>
    predicates: [Path=/retry/slow]
    filters: [Retry=1]
    metadata: { response-timeout: 100 }
    requests: [GET /retry/slow]

  - predicates: [Path=/breaker/plain]
    filters: [CircuitBreaker=plain]
    requests:
      [GET /breaker/plain, { send: GET /breaker/plain?fails, reply: { status: 500, body: passed on } }]
  - uri: http://<silent>
    predicates: [Path=/breaker/slow]
    filters: [CircuitBreaker=impatient]
    requests: [GET /breaker/slow]
  - uri: http://<silent>
    predicates: [Path=/breaker/slow-with-fallback]
    filters: [{ name: CircuitBreaker, args: { name: impatient, fallbackUri: 'forward:/fallback' } }]
    requests: [GET /breaker/slow-with-fallback?x=1]
  - uri: http://<refusing>
    predicates: ['Path=/breaker/refused/{id}']
    filters:
      - AddRequestHeader=X-Before, 1
      - { name: CircuitBreaker, args: { fallbackUri: 'forward:/fallback/{id}' } }
      - AddRequestHeader=X-After, 1
    requests: [GET /breaker/refused/7, { send: POST /breaker/refused/7, body: kept }]
  - uri: lb://absent
    predicates: [Path=/breaker/shortcut]
    filters: ['CircuitBreaker=shortcut,forward:/fallback']
    requests: [GET /breaker/shortcut]
  - uri: lb://absent
    predicates: [Path=/breaker/no-instance]
    filters: [{ name: CircuitBreaker, args: { fallbackUri: 'forward:/explained' } }]
    requests: [GET /breaker/no-instance]
  - uri: http://<refusing>
    predicates: [Path=/breaker/lost-fallback]
    filters: [{ name: CircuitBreaker, args: { fallbackUri: 'forward:/no-route' } }]
    requests: [GET /breaker/lost-fallback]
  - uri: http://<refusing>
    predicates: [Path=/breaker/resumes]
    filters: [{ name: CircuitBreaker, args: { resumeWithoutError: true } }]
    requests: [GET /breaker/resumes]
  - predicates: [Path=/breaker/opens]
    filters: [{ name: CircuitBreaker, args: { name: touchy, statusCodes: [500] } }]
    requests: [{ send: GET /breaker/opens, times: 3, reply: { status: 500, body: failed } }]
  - predicates: [Path=/breaker/opens-with-fallback]
    filters:
      - name: CircuitBreaker
        args: { name: touchyWithFallback, statusCodes: 'NOT_FOUND,500', fallbackUri: 'forward:/fallback' }
    requests:
      - {
          send: GET /breaker/opens-with-fallback,
          reply: &fails [{ status: 404, headers: { X-Try: '1' } }, { body: spare }],
        }
      - { send: GET /breaker/opens-with-fallback, reply: *fails }
      - { send: GET /breaker/opens-with-fallback, reply: { body: spare } }

  - { uri: 'http://<other>', predicates: [Path=/fallback/**] }
  - uri: http://<other>
    predicates: [Path=/explained]
    filters: [{ name: FallbackHeaders, args: { executionExceptionTypeHeaderName: X-Failure } }]
    requests: [GET /explained]
