# Default and route filters are each numbered from 1, and then merged.
gateway:
  x-forwarded.enabled: false
  filter.remove-hop-by-hop.headers: [connection, transfer-encoding, x-internal]
  default-filters:
    - AddRequestHeader=X-Step, default 1
    - AddRequestHeader=X-Step, default 2
    - AddResponseHeader=X-Step, default 3
    - PrefixPath=/default
routes:
  - predicates: [Path=/bare]
    requests: [GET /bare, GET /no-route]
  - predicates: [Path=/merged]
    filters:
      - AddRequestHeader=X-Step, route 1
      - AddResponseHeader=X-Step, route 2
      - AddResponseHeader=X-Step, route 3
      - AddRequestHeader=X-Step, route 4
    requests: [GET /merged]
  - predicates: [Path=/replaced]
    filters: ['SetRequestHeader=X-Step, route 1']
    requests: [GET /replaced]
  - predicates: [Path=/stripped/**]
    filters: [StripPrefix=1]
    requests: [GET /stripped/a]
  - predicates: [Path=/prefixed]
    filters: [PrefixPath=/route]
    requests: [GET /prefixed]
  - predicates: [Path=/hop-by-hop]
    requests:
      - send: GET /hop-by-hop
        headers: { X-Internal: '1', Proxy-Authorization: Basic abc }
        reply: { headers: { X-Internal: '2', X-Application-Context: orders } }
