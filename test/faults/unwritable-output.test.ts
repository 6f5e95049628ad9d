import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, openSync } from 'node:fs';
import { Agent } from 'node:http';
import { fileURLToPath } from 'node:url';
import { onCleanup, tempFolder } from '../support/cleanup.js';
import { call, freePort } from '../support/http.js';
import { until } from '../support/until.js';
import { serveProcess } from './set-up.js';

const built = (file) => fileURLToPath(new URL(`../../dist/${file}`, import.meta.url));
const gatefold = { 'log.access': true, 'docs.enabled': false };

(existsSync('/dev/full') ? describe : describe.skip)('with standard output on a full disk', () => {
  function run(args, config) {
    const cwd = tempFolder({ 'application.yml': JSON.stringify(config) });
    const child = spawn(process.execPath, args, {
      cwd,
      env: {},
      stdio: ['ignore', openSync('/dev/full', 'w'), 'pipe'],
    });
    const started = { child, errors: '', exited: once(child, 'close') };
    child.stderr.on('data', (text) => (started.errors += text));
    onCleanup(() => child.kill('SIGKILL') && started.exited);
    return started;
  }

  const serve = [built('cli/main.js'), 'serve'];
  const program = `import(${JSON.stringify(built('index.js'))}).then(async (library) => (await library.createGateway()).listen())`;

  test.each([
    ['serve', serve, {}],
    ['serve with readable lines and workers', serve, { 'log.format': 'text', workers: 2 }],
    ['a program that embeds the gateway', ['-e', program], {}],
  ])('%s goes on, and says that lines are lost', async (_, args, settings) => {
    const port = await freePort();
    const started = run(args, {
      server: { port, address: '127.0.0.1' },
      gatefold: { ...gatefold, ...settings },
    });
    const health = () => call(`http://127.0.0.1:${port}`, '/actuator/health/liveness');

    await until(() => started.child.exitCode !== null || health(), 60_000);
    await until(() => expect(started.errors).toMatch(/Log lines are being lost.*ENOSPC/));

    for (let count = 0; count < 5; count++) expect((await health()).status).toBe(200);
  });
});

test('a reader of the log that stops reading costs lines, which are counted, and no traffic', async () => {
  const gateway = await serveProcess({ gatefold });
  const agent = new Agent({ keepAlive: true });
  onCleanup(() => agent.destroy());
  const ask = () => call(gateway.url, `/${'long'.repeat(3500)}`, { agent });

  gateway.child.stdout.pause();
  for (let count = 0; count < 500; count++) expect((await ask()).status).toBe(404);
  await until(() => expect(gateway.output.stderr).toContain('its reader does not keep up'));
  gateway.child.stdout.resume();

  await until(() => expect(gateway.output.stdout).toMatch(/"lost":\d+/));
});
