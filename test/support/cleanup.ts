import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const forSuite = [];
let forTest;

async function runAll(steps) {
  while (steps.length > 0) await steps.pop()();
}

beforeEach(() => {
  forTest = [];
});
afterEach(async () => {
  await runAll(forTest ?? []);
  forTest = undefined;
});
afterAll(() => runAll(forSuite));

/** Runs `step` when the current test ends or, if called from `beforeAll`, when the file ends. */
export function onCleanup(step) {
  (forTest ?? forSuite).push(step);
}

/** A temporary folder that holds the given files. */
export function tempFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'gatefold-'));
  onCleanup(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
