routes:
  - predicates: [Path=/strip/**]
    filters: [StripPrefix=1]
    requests:
      - GET /strip
      - GET /strip/
      - GET /strip/a/b?x=1
      - GET /strip/a/
      - GET /strip//a//b
      - GET /strip/a%20b/%E8%AE%A2?q=%E5%8D%95+1
      - GET /strip/a%2Fb
      - GET /strip/100%25
      - GET /strip;v=1/a;w=2
      - GET /strip/strip
  - predicates: [Path=/strip-two/**]
    filters: [{ name: StripPrefix, args: { parts: 2 } }]
    requests: [GET /strip-two/a/b, GET /strip-two/a/, GET /strip-two]
  - predicates: [Path=/strip-none/**]
    filters: [StripPrefix=0]
    requests: [GET /strip-none//a]
  - predicates: [Path=/strip-default/**]
    filters: [StripPrefix]
    requests: [GET /strip-default/a]
  - predicates: [Path=/strip-twice/**]
    filters: [StripPrefix=1, StripPrefix=1]
    requests: [GET /strip-twice/a/b]

  - predicates: [Path=/prefix/**]
    filters: [PrefixPath=/v1]
    requests: [GET /prefix/a, GET /prefix/a%20b/?q=%2F, GET /prefix//a]
  - predicates: [Path=/prefix-slash/**]
    filters: [PrefixPath=/v1/]
    requests: [GET /prefix-slash/a]
  - predicates: [Path=/prefix-twice/**]
    filters: [PrefixPath=/one, PrefixPath=/two]
    requests: [GET /prefix-twice/a]
  - predicates: ['Path=/prefix-variable/{tenant}/**']
    filters: ['PrefixPath=/{tenant}']
    requests: [GET /prefix-variable/acme/a, GET /prefix-variable/a%20b/c]
  - predicates: [Path=/swap/**]
    filters: [StripPrefix=1, PrefixPath=/context]
    requests: [GET /swap/a, GET /swap]

  - predicates: [Path=/rewrite/**]
    filters: ['RewritePath=/rewrite/?(?<segment>.*), /$\{segment}']
    requests:
      [GET /rewrite, GET /rewrite/a/b/?x=1, GET /rewrite/a%20b%2Fc, GET /rewrite/a//b, GET /rewrite/a;v=1]
  - predicates: [Path=/images/**]
    filters: ['RewritePath=/images/(?<segment>.*), /${segment}', 'RewritePath=/images, /']
    requests: [GET /images, GET /images/a.png, GET /images/images]
  - predicates: [Path=/every/**]
    filters: [{ name: RewritePath, args: { regexp: '-{1,2}', replacement: _ } }]
    requests: [GET /every/a-b--c?d-e, GET /every/none]
  - predicates: [Path=/nothing-left/**]
    filters: ['RewritePath=/nothing-left(?<rest>/?.*), $\{rest}']
    requests: [GET /nothing-left/a, GET /nothing-left]
  - predicates: [Path=/to-query/**]
    filters: ['RewritePath=/to-query/(?<id>.*), /item?id=$\{id}']
    requests: [GET /to-query/7]

  - predicates: ['Path=/set/{segment}']
    filters: ['SetPath=/items/{segment}']
    requests:
      [
        GET /set/a?x=1,
        GET /set/a%20b,
        GET /set/a%2Fb,
        GET /set/%E8%AE%A2,
        GET /set/100%25,
        GET /set/a%3Fb,
        GET /set/a+b@c,
      ]
  - predicates: ['Path=/set-rest/{*rest}']
    filters: ['SetPath=/v2{rest}']
    requests: [GET /set-rest/a/b/, GET /set-rest]
  - predicates: [Path=/set-fixed/**]
    filters: [{ name: SetPath, args: { template: /fixed } }]
    requests: [GET /set-fixed/a, GET /set-fixed/fixed]

  - uri: http://<echo>/ignored?ignored=1
    predicates: [Path=/uri-path/**]
    requests: [GET /uri-path/a?x=1]
  - predicates: ['Path=/set-uri/{id}']
    filters: [{ name: SetRequestUri, args: { template: 'http://<other>/items/{id}' } }]
    requests: [GET /set-uri/7?x=1]
  - predicates: [Path=/header-uri]
    filters: [RequestHeaderToRequestUri=X-Target]
    requests:
      - GET /header-uri?x=1
      - { send: GET /header-uri?x=1, headers: { X-Target: 'http://<other>/elsewhere?y=2' } }
      - { send: GET /header-uri, headers: { X-Target: not a url } }
