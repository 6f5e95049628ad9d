import { existsSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../support/cleanup.js';
import { until } from '../support/until.js';
import { open, runWithStore } from './stores.js';

test('nothing is created before the first write, and nothing outside the data folder', async () => {
  const folder = tempFolder();
  const { store } = await open({ store: 'files', dataDir: join(folder, 'data') });
  await store.get('key');
  expect(existsSync(join(folder, 'data'))).toBe(false);
  await store.set('../../escape', Buffer.from('value'));
  expect(readdirSync(folder)).toEqual(['data']);
});

test('a write that runs out of room half way leaves the old value whole, and is reported', async () => {
  const settings = { store: 'files', dataDir: tempFolder() };
  const { store } = await open(settings);
  await store.set('key', Buffer.from('kept'));

  const code = `
    await store.set('key', Buffer.alloc(1_000_000)).catch(() => console.log('rejected'));
    console.log(store.health().status);`;
  const writer = runWithStore(settings, code, 'ulimit -f 100');
  await writer.exited;

  expect(writer.lines).toEqual([expect.stringContaining('store cannot be used'), 'rejected', 'DOWN']);
  expect((await store.get('key')).toString()).toBe('kept');
  expect(readdirSync(join(settings.dataDir, 'drafts'))).toEqual([]);
});

test('a folder that cannot be written is logged once, and health recovers when it can', async () => {
  const folder = tempFolder({ data: 'a file where the folder should be' });
  const { store, logs } = await open({ store: 'files', dataDir: join(folder, 'data') });
  await expect(store.set('one', Buffer.from('1'))).rejects.toThrow('gatefold.data-dir');
  await expect(store.set('two', Buffer.from('2'))).rejects.toThrow('gatefold.data-dir');
  expect(logs).toHaveLength(1);
  expect(store.health().status).toBe('DOWN');
  expect(JSON.stringify(store.health())).not.toContain(folder);

  rmSync(join(folder, 'data'));
  await until(() => store.health().status === 'UP');
  expect(logs.at(-1).msg).toBe('The files store works again');
});

test('a process that stalls in an update does not overwrite what another wrote meanwhile', async () => {
  const settings = { store: 'files', dataDir: tempFolder() };
  const resume = join(settings.dataDir, 'resume');
  const { store } = await open(settings);
  const code = `
    const { existsSync, writeSync } = await import('node:fs');
    await store.update('key', (current) => {
      writeSync(1, 'stalled');
      while (!existsSync(${JSON.stringify(resume)})) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      return Buffer.from(current + ' slow');
    });`;
  const stalled = runWithStore(settings, code);
  await until(() => stalled.lines.length > 0);

  const drafts = join(settings.dataDir, 'drafts');
  for (const draft of readdirSync(drafts)) utimesSync(join(drafts, draft), 0, 0);
  await store.set('key', Buffer.from('quick'));
  writeFileSync(resume, '');
  await stalled.exited;
  expect((await store.get('key')).toString()).toBe('quick slow');
});
