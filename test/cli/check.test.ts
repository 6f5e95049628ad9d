import { readdirSync } from 'node:fs';
import { tempFolder } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { serveEcho } from '../support/http.js';

const check = (text, ...args) =>
  runCli(['check', '-c', 'a.yml', ...args], { cwd: tempFolder({ 'a.yml': text }) });

const faulty = `spring.cloud.gateway.routes:
  - id: all
    uri: http://user:hunter22@127.0.0.1:1
    predicates: [Path=/api/**]
    filters: ['AddRequestHeader=X-Api-Key, sesame']
  - id: hidden
    uri: http://127.0.0.1:2
    predicates: [Path=/api/orders/**]
  - id: typo
    uri: http://127.0.0.1:3
    order: -1
    predicates: [Path=/typo/**]
    filters: [StripPrefx=1, TokenRelay]
  - id: page
    uri: http://127.0.0.1:4
    predicates: [Path=/doc.html]
    filters:
      - name: CircuitBreaker
        args: { fallbackUri: 'forward:/sorry' }
gatefold.publik-url: https://api.example.test
`;

test('lists every route and every problem in one run, as JSON', async () => {
  const { status, stdout } = await check(faulty, '--json');

  const { routes, problems } = JSON.parse(stdout);
  expect(routes).toMatchObject([
    { id: 'typo', uri: 'http://127.0.0.1:3', order: -1, file: 'a.yml', line: 9 },
    { id: 'all', order: 0 },
    { id: 'hidden' },
    { id: 'page' },
  ]);
  expect(
    problems.map(({ severity, code, file, line }) => `${file}:${line} ${severity} ${code}`).sort(),
  ).toEqual([
    'a.yml:13 error java-only-filter',
    'a.yml:13 error unknown-filter',
    'a.yml:14 warning hidden-by-hub',
    'a.yml:14 warning missing-fallback',
    'a.yml:20 error unknown-key',
    'a.yml:6 warning hidden-route',
  ]);
  expect(stdout).not.toMatch(/hunter22|sesame/);
  expect(status).toBe(1);
});

test('prints the same as text', async () => {
  const { stdout } = await check(faulty);

  expect(stdout).toContain('a.yml:6: warning: route "hidden": it never matches, because "all" takes');
  expect(stdout).toMatch(/\n4 routes, 3 errors, 3 warnings\n$/);
});

test('contacts nothing, writes nothing, and exits with 0 when there are only warnings', async () => {
  const server = await serveEcho();
  const cwd = tempFolder({
    'a.yml': `spring.config.import: configserver:${server.url}
eureka.client.service-url.defaultZone: ${server.url}/eureka
spring.cloud.gateway.routes: [{ id: a, uri: '${server.url}', predicates: [Path=/a/**] }]`,
  });

  const { status, stdout } = await runCli(['check', '-c', 'a.yml', '--json'], { cwd });

  expect(JSON.parse(stdout).problems).toMatchObject([{ code: 'remote-config-not-read' }]);
  expect(server.received).toEqual([]);
  expect(readdirSync(cwd)).toEqual(['a.yml']);
  expect(status).toBe(0);
});

test('a file that cannot be read is still reported as JSON, with status 2', async () => {
  const { status, stdout } = await runCli(['check', '-c', 'missing.yml', '--json']);

  expect(JSON.parse(stdout)).toMatchObject({
    routes: [],
    problems: [{ code: 'unreadable-file', file: 'missing.yml' }],
  });
  expect(status).toBe(2);
});

test('control characters in a configuration stay text on the terminal', async () => {
  const { stdout } = await check(
    'spring.cloud.gateway.routes: [{ id: "a\\e[2Jb", uri: no://op, filters: [Nope] }]',
  );

  expect(stdout).toContain('route "a\\x1b[2Jb"');
  expect(stdout).not.toContain('\x1b');
});

test('with --strict, a warning gives status 1, and no problem gives 0', async () => {
  const route = "spring.cloud.gateway.routes: [{ uri: 'http://127.0.0.1:1', predicates: [Path=/a] }]";
  const warned = `${route}\nsa-token.timeout: 60`;
  const runs = await Promise.all([check(warned), check(warned, '--strict'), check(route, '--strict')]);
  expect(runs.map(({ status }) => status)).toEqual([0, 1, 0]);
});
