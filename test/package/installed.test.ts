import { execFile } from 'node:child_process';
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { documentOf, serveTeamGateway } from '../hub/external/set-up.js';
import { openPage } from '../support/browser.js';
import { tempFolder } from '../support/cleanup.js';
import { startCli } from '../support/cli.js';
import { describeWith } from '../support/needs.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const run = async (cwd, command, ...args) =>
  (await promisify(execFile)(command, args, { cwd })).stdout.trim();

/** A repository of the working tree, since npm builds what it packs and must not disturb this checkout. */
async function repositoryOfWorkingTree() {
  const folder = tempFolder();
  const files = await run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0').filter((name) => name && existsSync(join(root, name)))) {
    cpSync(join(root, file), join(folder, file));
  }
  await run(folder, 'git', 'init', '--quiet');
  await run(folder, 'git', 'add', '.');
  await run(
    folder,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.test',
    'commit',
    '-qm',
    'Test',
  );
  return folder;
}

const sources = {
  async 'a tarball'(repository) {
    return join(repository, (await run(repository, 'npm', 'pack', '--silent')).split('\n').at(-1));
  },
  'a git URL': (repository) => `git+${pathToFileURL(repository)}`,
};

const usage = `import { createGateway, createHub, reply, type Hub, type Plugin } from 'gatefold';

const plugin: Plugin = (gateway) => gateway.handle('/hello', ({ method }) => reply(200, method.toLowerCase()));
const properties = { 'server.address': '127.0.0.1', 'server.port': 0, 'gatefold.log.level': 'error' };
const gateway = await createGateway({ files: [], properties, plugins: [plugin] });
const answer = await fetch((await gateway.listen()) + '/hello');
console.log(await answer.text());
await gateway.close();

const hub: Hub = await createHub({ files: [], properties, plugins: [plugin] });
await hub.close();
`;

for (const [name, sourceOf] of Object.entries(sources)) {
  describeWith('chromium', `installed from ${name}`, () => {
    let project;
    beforeAll(async () => {
      project = tempFolder({ 'package.json': '{ "private": true, "type": "module" }' });
      const source = await sourceOf(await repositoryOfWorkingTree());
      await run(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source);
    });

    test('gatefold demo serves a portal that reaches a service', async () => {
      const command = join(project, 'node_modules/.bin/gatefold');
      const { url } = await startCli(['demo', '--port', '0'], { cwd: project, command });
      const { page, errors } = await openPage(`${url}/doc.html`);

      await page.getByRole('combobox', { name: 'Service' }).selectOption('books');
      await page.getByRole('navigation').getByRole('link', { name: 'Search the catalogue' }).first().click();
      const [reply] = await Promise.all([
        page.waitForResponse(`${url}/_gatefold/relay`),
        page.getByRole('button', { name: 'Send', exact: true }).click(),
      ]);

      expect(reply.headers()['x-relay-status']).toBe('200');
      expect(errors).toEqual([]);
    });

    test('gatefold hub lists and reaches a service behind another gateway', async () => {
      const gateway = await serveTeamGateway({ '/orders/v3/api-docs': documentOf('orders') });
      const command = join(project, 'node_modules/.bin/gatefold');
      const { url } = await startCli(['hub', gateway.url, '/orders', '--port', '0'], {
        cwd: project,
        command,
      });

      const services = await (await fetch(`${url}/_gatefold/services?refresh=true`)).json();
      expect(services).toMatchObject([{ id: 'orders', status: 'up' }]);
      expect((await fetch(`${url}/orders/items?marked`)).status).toBe(200);
    });

    test('a strict TypeScript program compiles against it, runs and ends', async () => {
      writeFileSync(join(project, 'usage.ts'), usage);
      const compiler = join(root, 'node_modules/typescript/bin/tsc');
      await run(
        project,
        process.execPath,
        compiler,
        '--strict',
        '--module',
        'nodenext',
        '--types',
        'node',
        'usage.ts',
      );

      expect(await run(project, process.execPath, 'usage.js')).toBe('get');
    });
  });
}

test('installed globally from a fresh clone, the gatefold command runs', async () => {
  const prefix = tempFolder();
  await run(await repositoryOfWorkingTree(), 'npm', 'install', '--global', '--prefix', prefix, '.');

  const { url } = await startCli(['demo', '--port', '0'], {
    cwd: prefix,
    command: join(prefix, 'bin/gatefold'),
  });

  expect((await fetch(`${url}/doc.html`)).status).toBe(200);
});
