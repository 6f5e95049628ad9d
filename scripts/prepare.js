// Set-up shared by `npm start`, `npm test` and the benchmarks. It runs before node_modules exists,
// so it uses nothing but Node.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const buildStamp = join(root, 'dist/.built');

/** Runs a command in the project's folder, and exits with its status if it fails. */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options });
  if (error) console.error(`Cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

function newest(path) {
  if (!existsSync(path)) return 0;
  const stats = statSync(path);
  const children = stats.isDirectory() ? readdirSync(path).map((name) => newest(join(path, name))) : [];
  return Math.max(stats.mtimeMs, ...children);
}

/** Installs the packages that a folder's lockfile names, unless they are there already. */
export function install(folder = root) {
  if (newest(join(folder, 'node_modules/.package-lock.json')) >= newest(join(folder, 'package-lock.json')))
    return;
  console.error('Installing dependencies...');
  // The flags of an outer npm command, such as `npm install --global .`, arrive in the environment.
  const here = ['--no-global', '--location=project', '--no-dry-run'];
  run('npm', ['ci', ...here, '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], {
    cwd: folder,
    shell: process.platform === 'win32',
  });
}

/** Installs and builds whatever is missing or out of date. */
export function prepare() {
  install();
  const inputs = ['src', 'public', 'package-lock.json', 'tsconfig.json', 'vite.config.js'];
  if (newest(buildStamp) >= Math.max(...inputs.map((input) => newest(join(root, input))))) return;
  console.error('Building...');
  run(process.execPath, ['scripts/build.js']);
}
