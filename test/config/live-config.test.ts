import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openConfig } from '../../src/config/live-config.js';
import { ConfigError } from '../../src/config/problem.js';
import { createLogger } from '../../src/gateway/telemetry/logger.js';
import { onCleanup, tempFolder } from '../support/cleanup.js';
import { until } from '../support/until.js';

const named = (name) => `spring.application.name: ${name}`;

async function watch(cwd = tempFolder({ 'application.yml': named('first') })) {
  const config = await openConfig({ cwd, env: {} });
  onCleanup(() => config.close());
  const applied = [];
  const logs = [];
  async function apply({ settings }) {
    if (settings.applicationName === 'unwanted')
      throw new ConfigError([{ severity: 'error', message: 'not wanted' }]);
    applied.push(settings.applicationName);
  }
  await config.watch(apply, createLogger({ level: 'info' }, { write: (line) => logs.push(line) }));
  const name = () => config.current.settings.applicationName;
  return { config, applied, logs, name, path: (file = 'application.yml') => join(cwd, file) };
}

test('applies a file that is written in place, replaced by a rename, or new', async () => {
  const { applied, name, path } = await watch();
  writeFileSync(path(), named('written'));
  await until(() => name() === 'written');
  writeFileSync(path('next'), named('renamed'));
  renameSync(path('next'), path());
  await until(() => name() === 'renamed');
  mkdirSync(path('config'));
  writeFileSync(path('config/application.yml'), named('new'));
  await until(() => name() === 'new');
  expect(applied).toEqual(['written', 'renamed', 'new']);
});

test('follows a link that is swapped, as in a mounted ConfigMap', async () => {
  const cwd = tempFolder({ 'v1/application.yml': named('one'), 'v2/application.yml': named('two') });
  symlinkSync('v1', join(cwd, '..data'));
  symlinkSync('..data/application.yml', join(cwd, 'application.yml'));
  const { name, path } = await watch(cwd);
  symlinkSync('v2', path('..next'));
  renameSync(path('..next'), path('..data'));
  await until(() => expect(name()).toBe('two'));
});

test('follows a file that a reload has imported', async () => {
  const { name, path } = await watch();
  writeFileSync(path('more.yml'), named('imported'));
  writeFileSync(path(), 'spring.config.import: more.yml');
  await until(() => name() === 'imported');
  writeFileSync(path('more.yml'), named('changed'));
  await until(() => expect(name()).toBe('changed'));
});

test.each([
  ['broken', (file) => writeFileSync(file, 'a: [1\nb: 2'), 'application.yml:'],
  ['emptied', (file) => writeFileSync(file, ''), 'now empty'],
  ['deleted', (file) => rmSync(file), 'there is no application.yml'],
  ['refused by its user', (file) => writeFileSync(file, named('unwanted')), 'not wanted'],
])('keeps the last good file when it is %s, says so, and recovers', async (_, spoil, cause) => {
  const { config, logs, name, path } = await watch();
  spoil(path());
  await until(() => logs.join().includes(cause));
  expect([name(), config.health().status]).toEqual(['first', 'DOWN']);
  writeFileSync(path(), named('mended'));
  await until(() => name() === 'mended');
  expect(config.health().status).toBe('UP');
});

test('a refresh gives the keys that changed, and applies nothing if none did', async () => {
  const { config, applied, path } = await watch(tempFolder({ 'application.yml': 'a: 1\nb: 2\nc: 3' }));
  expect(await config.refresh()).toEqual([]);
  expect(applied).toEqual([]);
  writeFileSync(path(), 'a: 1\nb: 9\nd: 4');
  expect(await config.refresh()).toEqual(['b', 'c', 'd']);
});
