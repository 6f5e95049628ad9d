routes:
  - predicates: [Path=/add]
    filters:
      [
        'AddRequestHeader=X-Colour, dark blue',
        { name: AddRequestHeader, args: { name: X-List, value: 'a, b' } },
      ]
    requests:
      - GET /add
      - { send: GET /add, headers: { x-colour: red } }
  - predicates: [Path=/add/unknown-variable]
    filters: ['AddRequestHeader=X-Colour, {missing}']
    requests: [GET /add/unknown-variable]
  - predicates: ['Path=/default/{id}']
    filters: ['AddRequestHeadersIfNotPresent=X-Colour:blue,X-Colour:green,X-Id:{id}']
    requests:
      - GET /default/7
      - { send: GET /default/7, headers: { X-Colour: red } }
      - { send: GET /default/7, headers: { X-Colour: '' } }
  - predicates: ['Path=/set/{id}']
    filters: ['SetRequestHeader=X-Colour, blue-{id}']
    requests:
      - GET /set/7
      - { send: GET /set/7, headers: { x-colour: [red, green] } }
  - predicates: [Path=/remove]
    filters: [RemoveRequestHeader=cookie]
    requests: [{ send: GET /remove, headers: { Cookie: a=1, X-Kept: b } }]
  - predicates: [Path=/map]
    filters: ['MapRequestHeader=X-From, X-To']
    requests:
      - GET /map
      - { send: GET /map, headers: { X-From: [a, b], X-To: c } }
  - predicates: [Path=/preserve-host]
    filters: [PreserveHostHeader]
    requests: [GET /preserve-host]
  - predicates: ['Path=/set-host/{tenant}']
    filters: ['SetRequestHostHeader={tenant}.inner.test']
    requests: [GET /set-host/acme]
  - predicates: [Path=/host-as-header]
    filters: ['SetRequestHeader=Host, inner.test']
    requests: [GET /host-as-header]

  - predicates: [Path=/parameter/add]
    filters: ['AddRequestParameter=colour, blue']
    requests:
      - GET /parameter/add
      - GET /parameter/add?
      - GET /parameter/add?colour=red
      - GET /parameter/add?a=1&
      - GET /parameter/add?q=a%20b+c%2B
  - predicates: ['Path=/parameter/variable/{id}']
    filters: ['AddRequestParameter=id, item-{id}']
    requests: [GET /parameter/variable/7]
  - predicates: [Path=/parameter/remove]
    filters: [RemoveRequestParameter=secret]
    requests:
      - GET /parameter/remove?secret=1
      - GET /parameter/remove?a=1&secret=1&b=2&secret=2
      - GET /parameter/remove?a=1&b=2&a=3&flag&empty=
      - GET /parameter/remove?%73ecret=1&q=a%20b+c%2B%26%E8%AE%A2%2F
  - predicates: [Path=/parameter/rewrite]
    filters: ['RewriteRequestParameter=campaign, winter sale']
    requests:
      - GET /parameter/rewrite?a=1
      - GET /parameter/rewrite?campaign=old&a=1&campaign=older
      - GET /parameter/rewrite?campaign&q=a%20b%26%E8%AE%A2

  - predicates: [Path=/size]
    filters: [{ name: RequestSize, args: { maxSize: 10 } }]
    requests:
      - { send: POST /size, body: ten bytes. }
      - { send: POST /size, body: eleven bytes }
      - { send: POST /size, headers: { Transfer-Encoding: chunked }, body: eleven bytes }
  - predicates: [Path=/size/units]
    filters: [{ name: RequestSize, args: { maxSize: 1KB } }]
    requests: [{ send: POST /size/units, headers: { Content-Length: '2500000' } }]
  - predicates: [Path=/size/shortcut]
    filters: [RequestSize=10B]
    requests: [{ send: POST /size/shortcut, body: eleven bytes }]
  - predicates: [Path=/header-size]
    filters: [RequestHeaderSize=30B]
    requests:
      - { send: GET /header-size, headers: { X-Note: twenty-four bytes of it. } }
      - { send: GET /header-size, headers: { X-Note: twenty-five bytes of text } }
      - { send: GET /header-size, headers: { X-Note: [thirteen here, and thirteen.] } }
  - predicates: [Path=/header-size/named]
    filters: [{ name: RequestHeaderSize, args: { maxSize: 30B, errorHeaderName: X-Why } }]
    requests: [{ send: GET /header-size/named, headers: { X-Note: twenty-five bytes of text } }]

  - predicates: [Path=/cached-body]
    filters: [{ name: CacheRequestBody, args: { bodyClass: java.lang.String } }]
    requests: [{ send: POST /cached-body, headers: { Content-Type: text/plain }, body: 订单 }]
  - predicates: [Path=/session]
    filters: [SaveSession]
    requests: [{ send: GET /session, headers: { Cookie: JSESSIONID=abc } }]
