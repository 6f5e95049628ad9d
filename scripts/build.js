import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildStamp, root, run } from './prepare.js';

rmSync(join(root, 'dist'), { recursive: true, force: true });
// Types are checked by `npm run typecheck`; skipping that here halves the wait for `npm start`.
run(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck']);
run(process.execPath, ['node_modules/vite/bin/vite.js', 'build', '--logLevel', 'warn']);
chmodSync(join(root, 'dist/cli/main.js'), 0o755);
writeFileSync(buildStamp, '');
