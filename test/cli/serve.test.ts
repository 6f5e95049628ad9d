import { existsSync, readdirSync } from 'node:fs';
import { tempFolder } from '../support/cleanup.js';
import { runCli, startCli } from '../support/cli.js';
import { call, serve, serveEcho } from '../support/http.js';
import { until } from '../support/until.js';

const config = (uri) => `server:
  port: 0
spring:
  cloud:
    gateway:
      server:
        webflux:
          routes:
            - id: first
              uri: ${uri}
              predicates:
                - Path=/first/**
              filters:
                - AddRequestHeader=X-Stage, \${stage:none}
`;

test('finds application.yml, prints the portal and the routes, and serves them', async () => {
  const service = await serveEcho();
  const cwd = tempFolder({ 'application.yml': config(service.url) });

  const { url, output } = await startCli(['serve'], { cwd });

  expect((await call(url, '/first/message')).json.url).toBe('/first/message');
  expect(output.stdout).toContain(`Documentation: ${url}/doc.html`);
  expect(output.stdout).toContain('1 route, from spring.cloud.gateway.server.webflux.routes');
  expect(output.stdout).toContain(`first  /first/**  -> ${service.url}`);
});

test.each([
  ['a profile', ['--profile', 'dev'], {}, 'profile'],
  ['the environment', ['--profile', 'dev'], { APP_STAGE: 'environment' }, 'environment'],
  ['an argument', ['--app.stage=a=b'], { APP_STAGE: 'environment' }, 'a=b'],
])('%s overrides the file', async (_, args, env, stage) => {
  const service = await serveEcho();
  const cwd = tempFolder({
    'gateway.yml': config(service.url).replace('${stage', '${app.stage'),
    'gateway-dev.yml': 'app.stage: profile',
  });

  const { url } = await startCli(['serve', '-c', 'gateway.yml', ...args], { cwd, env });

  expect((await call(url, '/first')).json.headers['x-stage']).toBe(stage);
});

describe('bad input gives one clear message and no stack trace', () => {
  const good = config('http://127.0.0.1:1');

  test.each([
    ['no configuration', ['serve'], {}, 2, /^there is no application\.yml.*gatefold demo/],
    ['a missing file', ['serve', '-c', 'a.yml'], {}, 2, /^a\.yml: there is no such file/],
    [
      'broken YAML',
      ['serve'],
      { 'application.yml': 'server:\n  port: [1\nspring: {}' },
      1,
      /^application\.yml:\d: /,
    ],
    [
      'an unknown filter',
      ['serve'],
      { 'application.yml': good.replace(/AddRequestHeader.*/, 'StripPrefx=1') },
      1,
      /^application\.yml:14: route "first": unknown filter "StripPrefx"\. Did you mean "StripPrefix"\?/,
    ],
    ['a port that is none', ['serve', '--port', 'http'], {}, 2, /whole number from 0 to 65535/],
    ['an unknown command', ['server'], {}, 2, /Did you mean serve\?/],
  ])('%s', async (_, args, files, expectedStatus, message) => {
    const { status, stdout, stderr } = await runCli(args, { cwd: tempFolder(files) });

    expect(stderr).toMatch(message);
    expect(stdout + stderr).not.toMatch(/^\s+at /m);
    expect(status).toBe(expectedStatus);
  });

  test.each([1, 2])('a port in use, with %i worker(s)', async (workers) => {
    const { port } = await serve(() => {});
    const cwd = tempFolder({ 'application.yml': good.replace('port: 0', `port: ${port}`) });

    const { status, stderr } = await runCli(['serve', `--gatefold.workers=${workers}`], { cwd });

    expect(stderr).toMatch(new RegExp(`^application\\.yml:2: port ${port} is already in use[^\\n]*\\n$`));
    expect(status).toBe(1);
  });
});

test('the demo serves its three services on loopback, and leaves nothing behind', async () => {
  const [cwd, temporary] = [tempFolder({ 'application.yml': 'not: [read' }), tempFolder()];
  const env = { SERVER_ADDRESS: '', TMPDIR: temporary };
  const { url, child, exited } = await startCli(['demo', '--port', '0'], { cwd, env });

  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  await until(async () => {
    const { json } = await call(url, '/_gatefold/services');
    expect(json.map(({ status }) => status)).toEqual(['up', 'up', 'up']);
  });
  child.kill('SIGINT');

  expect(await exited).toBe(0);
  expect(readdirSync(temporary)).toEqual([]);
  expect(existsSync(`${cwd}/.gatefold`)).toBe(false);
});
