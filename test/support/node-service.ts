import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { onCleanup } from './cleanup.js';
import { until } from './until.js';

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Runs a Node program that prints the URL it listens on, until the test ends. */
export async function startNode(file, options) {
  const child = spawn(process.execPath, [file], options);
  const closed = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  onCleanup(async () => {
    child.kill('SIGKILL');
    await closed;
  });
  const printedUrl = () => /^[^{\n]*?(http:\/\/127\.0\.0\.1:\d+).*\n/m.exec(output)?.[1];
  await until(() => printedUrl() !== undefined || child.exitCode !== null, 120_000);
  if (!printedUrl()) throw new Error(`${file} did not start:\n${output}`);
  return { url: printedUrl() };
}

/** Installs the pinned packages of `interop/services/<name>` if need be, and starts it. */
export async function startNodeService(name) {
  const cwd = fileURLToPath(new URL(`../../interop/services/${name}`, import.meta.url));
  if (modified(join(cwd, 'node_modules/.package-lock.json')) < modified(join(cwd, 'package-lock.json'))) {
    await promisify(execFile)('npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd });
  }
  return startNode('main.js', { cwd });
}
