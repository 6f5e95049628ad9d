redis: true
drifting: [x-ratelimit-remaining, cache-control]
gateway:
  filter.local-response-cache.enabled: true
  global-filter.local-response-cache.enabled: false
properties:
  gatefold.key-resolvers.apiKeyResolver: header:X-Api-Key
routes:
  # A call costs so many tokens that the refill during a test changes only the last digits.
  - predicates: [Path=/limited]
    filters:
      - name: RequestRateLimiter
        args:
          key-resolver: '#{@apiKeyResolver}'
          redis-rate-limiter.replenishRate: 1
          redis-rate-limiter.burstCapacity: 10000
          redis-rate-limiter.requestedTokens: 4000
    requests:
      - { send: GET /limited, headers: { X-Api-Key: first }, times: 3 }
      - { send: GET /limited, headers: { X-Api-Key: second } }
      - GET /limited
  - predicates: [Path=/limited/tuned]
    filters:
      - name: RequestRateLimiter
        args:
          keyResolver: '#{@apiKeyResolver}'
          statusCode: SERVICE_UNAVAILABLE
          emptyKeyStatus: UNAUTHORIZED
          redis-rate-limiter: { replenish-rate: 1, burst-capacity: 5000, requested-tokens: 4000 }
    requests:
      - { send: GET /limited/tuned, headers: { X-Api-Key: first }, times: 2 }
      - GET /limited/tuned
  - predicates: [Path=/limited/open]
    filters:
      - name: RequestRateLimiter
        args:
          key-resolver: '#{@apiKeyResolver}'
          deny-empty-key: false
          redis-rate-limiter: { replenishRate: 1, burstCapacity: 1 }
    requests: [{ send: GET /limited/open, times: 2 }]

  - predicates: [Path=/cached/**]
    filters: ['LocalResponseCache=5099s,10MB']
    requests:
      - { send: GET /cached/a, times: 2, reply: { headers: { X-Colour: blue }, body: first } }
      - { send: GET /cached/a?query, reply: { body: second } }
      - { send: GET /cached/a, headers: { Authorization: Bearer abc }, reply: { body: third } }
      - { send: GET /cached/a, headers: { Cookie: user=1 }, reply: { body: fourth } }
      - { send: GET /cached/a, headers: { Cache-Control: no-cache }, reply: { body: fifth } }
      - { send: GET /cached/a, headers: { Cache-Control: no-store }, reply: { body: sixth } }
      - { send: POST /cached/a, times: 2 }
      - { send: GET /cached/missing, times: 2, reply: { status: 404 } }
      - { send: GET /cached/moved, times: 2, reply: { status: 301, headers: { Location: /a } } }
      - { send: GET /cached/private, times: 2, reply: { headers: { Cache-Control: private } } }
      - { send: GET /cached/no-store, times: 2, reply: { headers: { Cache-Control: no-store } } }
      - {
          send: GET /cached/own-age,
          times: 2,
          reply: { headers: { Cache-Control: 'public, max-age=7' }, body: a },
        }
      - { send: GET /cached/any-variant, times: 2, reply: { headers: { Vary: '*' } } }
      - {
          send: GET /cached/varies,
          headers: { X-Language: en },
          reply: { headers: { Vary: X-Language }, body: en },
        }
      - {
          send: GET /cached/varies,
          headers: { X-Language: zh },
          reply: { headers: { Vary: X-Language }, body: zh },
        }
      - { send: GET /cached/varies, headers: { X-Language: en } }
      - { send: GET /cached/login, times: 2, reply: { headers: { Set-Cookie: session=1 }, body: a } }
