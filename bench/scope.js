import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const steps = [];

/** Runs `step` when the enclosing `scoped` call ends, or when the benchmark is interrupted. */
export const onScopeEnd = (step) => steps.push(step);

/** Runs `work`, then stops and removes whatever it started. */
export async function scoped(work) {
  const depth = steps.length;
  try {
    return await work();
  } finally {
    while (steps.length > depth) await steps.pop()();
  }
}

export function tempFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'gatefold-bench-'));
  onScopeEnd(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

process.on('exit', () => steps.reverse().forEach((step) => step()));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
