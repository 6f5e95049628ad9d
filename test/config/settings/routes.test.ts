import { parseShortcut } from '../../../src/config/settings/components.js';
import { brief, load, open } from '../load.js';

const orders = ['orders', 'lb://orders', ['Path', '/a/**', '/b/**'], ['StripPrefix', '1']];
const ordersYaml =
  "[{id: orders, uri: 'lb://orders', predicates: ['Path=/a/**, /b/**'], filters: [StripPrefix=1]}]";
const ordersJson = {
  id: 'orders',
  uri: 'lb://orders',
  predicates: [{ name: 'Path', args: { _genkey_0: '/a/**', _genkey_1: '/b/**' } }],
  filters: [{ name: 'StripPrefix', args: { parts: 1 } }],
  metadata: {},
};
const withRoutes = (routes) => `spring.cloud.gateway.routes:\n${routes}`;

test.each(['', '.mvc', '.server.webflux', '.server.webmvc'])(
  'reads spring.cloud.gateway%s, and says so',
  async (infix) => {
    const { settings, problems } = await load(`spring.cloud:\n  gateway${infix}:\n    routes: ${ordersYaml}`);
    expect(settings.routes.map(brief)).toEqual([orders]);
    expect([settings.routeSources, problems]).toEqual([[`spring.cloud.gateway${infix}.routes`], []]);
  },
);

test.each([
  [
    'the long form',
    'a.yml',
    withRoutes(`
- id: orders
  uri: lb://orders
  predicates:
    - name: Path
      args:
        patterns: [/a/**, /b/**]
  'filters[0]': {name: StripPrefix, args.parts: 1}`),
  ],
  [
    'properties',
    'a.properties',
    [
      'id=orders',
      'uri=lb://orders ',
      'predicates[0]=Path=/a/**,/b/**',
      'filters[0].name=StripPrefix',
      'filters[0].args[parts]=1',
    ]
      .map((line) => `spring.cloud.gateway.routes[0].${line}`)
      .join('\n'),
  ],
  [
    'a map',
    'a.yml',
    'spring.cloud.gateway.mvc.routesMap.orders:\n  uri: lb://orders\n  predicates: Path=/a/**,/b/**\n  filters: StripPrefix=1',
  ],
  ['a JSON array', 'a.json', JSON.stringify([ordersJson], null, '\t')],
  ['a JSON object', 'a.json', JSON.stringify(ordersJson)],
])('reads a route from %s', async (_, name, content) => {
  const { settings, problems } = await load({ [name]: content }, { files: [name] });
  expect([settings.routes.map(brief), problems]).toEqual([[orders], []]);
});

test('reads a route from the environment, in place of those in the file', async () => {
  const fields = { ID: 'only', URI: 'lb://only', PREDICATES_0: 'Path=/**' };
  const env = Object.fromEntries(
    Object.entries(fields).map(([key, value]) => [`SPRING_CLOUD_GATEWAY_ROUTES_0_${key}`, value]),
  );
  const { settings } = await load(withRoutes(`  ${ordersYaml}`), { env });
  expect(settings.routes.map(brief)).toEqual([['only', 'lb://only', ['Path', '/**']]]);
});

test('reads a route on one line', async () => {
  const { settings } = await load(withRoutes('- shop=http://shop:80,Path=/a,/b,Method=GET,POST'));
  expect(settings.routes.map(brief)).toEqual([
    ['shop', 'http://shop:80', ['Path', '/a', '/b'], ['Method', 'GET', 'POST']],
  ]);
});

test('JSON files add their routes to the others', async () => {
  const json = (id) => JSON.stringify([{ ...ordersJson, id }], null, 1);
  const files = { 'a.yml': withRoutes(`  ${ordersYaml}`), 'b.json': json('b'), 'c.json': json('c') };
  const { settings } = await load(files, { files: Object.keys(files) });
  expect(settings.routes.map(({ id, origin }) => `${id} ${origin.file}:${origin.line}`)).toEqual([
    'orders a.yml:2',
    'b b.json:3',
    'c c.json:3',
  ]);
});

test('a list under another prefix replaces the lower one, with a warning', async () => {
  const files = {
    'application.yml': `spring.cloud.gateway.server.webflux.routes: ['a=lb://a,Path=/a', 'b=lb://b,Path=/b']`,
    'application-dev.yml': withRoutes(`  ${ordersYaml}`),
  };
  const { settings, faults } = await load(files, { profiles: ['dev'] });
  expect([settings.routes.map(brief), faults]).toEqual([[orders], ['replaced-routes application.yml:1']]);
});

test.each([
  ['TokenRelay', []],
  ['TokenRelay= ', []],
  ['Path= /a , /b', ['/a', '/b']],
  ['Rewrite=AS_IN_REQUEST, Location, ,', ['AS_IN_REQUEST', 'Location']],
  ['Rewrite=X, password=[^&]+', ['X', 'password=[^&]+']],
])('splits the shortcut %j as Spring does', (text, values) => {
  expect(Object.entries(parseShortcut(text).args)).toEqual(
    values.map((value, index) => [`_genkey_${index}`, value]),
  );
});

test('nested arguments become flat, in their order', async () => {
  const filter = '{name: Retry, args: {methods: [GET, PUT], backoff: {firstBackoff: 5ms}, retries: 2}}';
  const { settings } = await load(`spring.cloud.gateway.default-filters: [${filter}]`);
  expect(Object.entries(settings.defaultFilters[0].args)).toEqual([
    ['methods[0]', 'GET'],
    ['methods[1]', 'PUT'],
    ['backoff.firstBackoff', '5ms'],
    ['retries', '2'],
  ]);
});

test('a reference to a regex group survives, even if a variable has its name', async () => {
  const yaml = `spring.cloud.gateway.default-filters:
- RewritePath=/a/(?<path>.*), \${base}/\${path}
- {name: RewritePath, args: {regexp: '\${rule}', replacement: '/\${rest}'}}
base: /v1
rule: /b/(?<rest>.*)`;
  const { settings, problems } = await load(yaml, { env: { PATH: '/usr/bin' } });
  expect(settings.defaultFilters.map(({ args }) => Object.values(args)[1])).toEqual([
    '/v1/${path}',
    '/${rest}',
  ]);
  expect(problems).toEqual([]);
});

test('a route without an id gets the same one each time', async () => {
  const yaml = withRoutes('- {uri: lb://a, predicates: [Path=/a]}\n- {uri: lb://a, predicates: [Path=/b]}');
  const ids = async () => (await load(yaml)).settings.routes.map(({ id }) => id);
  const first = await ids();
  expect(new Set(first).size).toBe(2);
  expect(await ids()).toEqual(first);
});

test('lists faulty routes too, and reports every fault with its line', async () => {
  const { settings, faults, problems } = await load(
    withRoutes(`- id: a
  predicates: [Path]
- id: b
  uri: \${nowhere}
  order: first
  predicates:
    - Path: /b
  filter: [Check]
- id: c
  uri: lb://c`),
  );
  expect(settings.routes.map(({ id }) => id)).toEqual(['a', 'b', 'c']);
  expect(faults.map((fault) => fault.replace(' application.yml', '')).sort()).toEqual([
    'ignored-key:9',
    'invalid-predicate:3',
    'invalid-predicate:8',
    'invalid-value:6',
    'missing-uri:2',
    'no-predicates:10',
    'unresolved-placeholder:5',
  ]);
  expect(problems.map(({ message }) => message)).toContain(
    'route "b": "filter" has no effect here. Did you mean "filters"?',
  );
});

test('filters written as a map are refused, not dropped', async () => {
  const { faults } = await load(
    withRoutes('- uri: lb://a\n  predicates: [Path=/a]\n  filters:\n    name: Check'),
  );
  expect(faults).toEqual(['invalid-filter application.yml:5']);
});

test('warns of no routes, and points at a list that is out of place', async () => {
  const { config } = await open(`spring:\n  gateway:\n    routes: ${ordersYaml}`);
  expect(config.current.problems).toMatchObject([
    {
      severity: 'warning',
      code: 'no-routes',
      line: 3,
      message: expect.stringContaining('spring.gateway.routes'),
    },
  ]);
});
