import { chmodSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildStamp, install, root, run } from './prepare.js';

// `npm pack` and an install from a path run this in a fresh clone.
if (!existsSync(join(root, 'node_modules/typescript'))) install();
// Only what has changed is compiled again, unless a source file has gone and its output would stay behind.
const dist = join(root, 'dist');
rmSync(join(dist, 'portal'), { recursive: true, force: true });
const outputs = existsSync(dist) ? readdirSync(dist, { recursive: true }) : [];
const isOrphan = (file) => file.endsWith('.js') && !existsSync(join(root, 'src', file.replace(/js$/, 'ts')));
if (outputs.some(isOrphan)) rmSync(dist, { recursive: true });
// Types are checked by `npm run typecheck`; skipping that here halves the wait for `npm start`.
run(process.execPath, [
  'node_modules/typescript/bin/tsc',
  '--noCheck',
  '--incremental',
  '--tsBuildInfoFile',
  'dist/.tsbuildinfo',
]);
run(process.execPath, ['node_modules/vite/bin/vite.js', 'build', '--logLevel', 'warn']);
chmodSync(join(root, 'dist/cli/main.js'), 0o755);
const { configSchema } = await import('./config-schema.js');
writeFileSync(join(root, 'dist/gatefold.schema.json'), JSON.stringify(configSchema()));
writeFileSync(buildStamp, '');
