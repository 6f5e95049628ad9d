import { join } from 'node:path';
import { load } from './load.js';

const limitedRoute = 'spring.cloud.gateway.default-filters: [RequestRateLimiter]';

test('an empty file gives defaults that expose nothing to write to', async () => {
  const { settings, problems, cwd } = await load('');
  expect(problems).toEqual([]);
  expect(settings).toMatchObject({
    server: { port: 8080, basePath: '', ssl: undefined },
    dataDir: join(cwd, '.gatefold'),
    workers: 1,
    redis: undefined,
    token: undefined,
    management: { gateway: 'none', token: undefined },
  });
});

test("an unknown key of Gatefold's is an error that suggests the nearest, and others' keys are ignored", async () => {
  const { problems, settings } = await load(
    'gatefold:\n  wokers: 2\n  limits.header-sise: 1\n  store: FILES\nmybatis.x: 1',
  );
  expect(problems).toMatchObject([
    { severity: 'error', line: 2, message: 'unknown key "gatefold.wokers". Did you mean "workers"?' },
    { severity: 'error', line: 3, message: expect.stringContaining('"header-size"?') },
  ]);
  expect(settings.store).toBe('files');
});

test('a plugin path starts at the file that names it, and a package name stays', async () => {
  const files = { 'conf/a.yml': 'gatefold.plugins: [./check.js, check.mjs, "@team/check"]' };
  const { settings, cwd } = await load(files, { files: ['conf/a.yml'] });
  expect(settings.plugins).toEqual([join(cwd, 'conf/check.js'), join(cwd, 'conf/check.mjs'), '@team/check']);
});

test("a team's scheme is kept in lower case", async () => {
  expect((await load('gatefold.uri-schemes.grayLb: lb')).settings.uriSchemes).toEqual({ graylb: 'lb' });
});

test.each([
  ['spring.webflux.base-path: api/', '/api', []],
  ['spring.webflux.base-path: /', '', []],
  ['server.servlet.context-path: /api', '', ['ignored-key application.yml:1']],
  ['server.servlet.context-path: /api\nspring.cloud.gateway.mvc.routes: []', '/api', []],
])('the base path of %j is "%s"', async (yaml, basePath, faults) => {
  expect(await load(yaml)).toMatchObject({ settings: { server: { basePath } }, faults });
});

test.each([
  ['server.max-http-request-header-size: 64KB', 65_536],
  ['server.max-http-header-size: 102400', 102_400],
  ['server.max-http-header-size: 8KB', 16_384],
  ['server.max-http-header-size: 64KB\ngatefold.limits.header-size: 4KB', 4096],
])('%j leaves %i bytes for headers', async (yaml, headerSize) => {
  expect(await load(yaml)).toMatchObject({ settings: { limits: { headerSize } }, problems: [] });
});

describe('what needs Java', () => {
  const security = 'spring.security.user.password: hunter2';

  test('Spring Security stops start-up, and the message names the ways out', async () => {
    const { problems } = await load(security);
    expect(problems).toMatchObject([{ severity: 'error', code: 'spring-security', line: 1 }]);
    expect(problems[0].message).toMatch(/gatefold\.plugins.*gatefold\.ignore\.security/);
    expect(problems[0].message).not.toContain('hunter2');
  });

  test('Spring Security is found in the environment too', async () => {
    expect((await load('', { env: { SPRING_SECURITY_USER_NAME: 'me' } })).problems).toMatchObject([
      { code: 'spring-security' },
    ]);
  });

  test('Spring Security can be ignored on purpose', async () => {
    expect((await load(`${security}\ngatefold.ignore.security: true`)).problems).toEqual([]);
  });

  test('a Zuul file is named as such', async () => {
    const { problems } = await load({ 'application.properties': 'a=1\nzuul.prefix=/api' });
    expect(problems).toMatchObject([
      { severity: 'error', line: 2, message: expect.stringContaining('Zuul') },
    ]);
  });
});

describe('Redis', () => {
  test.each([
    [
      'spring.redis: {host: cache, ssl: true, timeout: PT3S}',
      { host: 'cache', port: 6379, ssl: true, timeout: 3000 },
    ],
    [
      'spring.data.redis: {port: 1, ssl.enabled: true, database: 2}',
      { host: 'localhost', port: 1, ssl: true, database: 2 },
    ],
    [
      'spring.data.redis.url: rediss://me:p%40ss@cache:2/3',
      { username: 'me', password: 'p@ss', port: 2, database: 3, ssl: true },
    ],
    ['spring.data.redis.url: redis://pass@cache', { host: 'cache', password: 'pass', ssl: false }],
    [
      'spring.redis: {host: cache, timeout: 0, ssl.bundle: own}\nspring.ssl.bundle.pem.own.truststore.certificate: base64:AA==',
      { timeout: 2000, ssl: true },
    ],
  ])('is read from %s', async (yaml, redis) => {
    expect(await load(yaml)).toMatchObject({ settings: { redis }, problems: [] });
  });

  test.each(['gatefold.store: redis', 'gatefold.token.enabled: true'])(
    'must be named for %s',
    async (yaml) => {
      expect((await load(yaml)).faults).toEqual(['redis-required application.yml:1']);
    },
  );

  test.each(['host: ${cache.host}', 'cluster.nodes: no-port'])(
    '"%s" is an error only if Redis is needed',
    async (line) => {
      const yaml = `spring.data.redis.${line}`;
      expect(await load(yaml)).toMatchObject({
        settings: { redis: undefined },
        problems: [{ severity: 'warning' }],
      });
      expect((await load(`${yaml}\n${limitedRoute}`)).problems).toMatchObject([{ severity: 'error' }]);
    },
  );
});

test.each([
  ['endpoint.gateway.enabled: true', { gateway: 'unrestricted', prometheus: false }],
  ['endpoint.gateway.access: read_only', { gateway: 'read-only' }],
  ['endpoints.web.exposure.include: "*"', { gateway: 'none', prometheus: true }],
  [
    'endpoint.gateway.enabled: true, endpoints.web.exposure.include: health',
    { gateway: 'none', prometheus: false },
  ],
  ['endpoints.web.exposure: {include: "*", exclude: prometheus}', { prometheus: false }],
  ['server.port: 9090', { isPrivate: true }],
  ['server.port: 8080', { isPrivate: false }],
])('management {%s} gives %j', async (keys, management) => {
  expect((await load(`management: {${keys}}`)).settings.management).toMatchObject(management);
});
