import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../support/cleanup.js';
import { describeWith } from '../support/needs.js';
import { startRedis } from '../support/redis.js';
import { until } from '../support/until.js';
import { open, redisAt, runWithStore } from './stores.js';

const text = async (store, key) => (await store.get(key))?.toString();
const increment = (current) => Buffer.from(String(Number(current ?? 0) + 1));

/** `place` makes the settings of a new, empty store; `format` reaches behind it to its format mark. */
function contract(place, format) {
  let settings, store;
  beforeEach(async () => {
    settings = place();
    ({ store } = await open(settings));
  });

  test('gives back the bytes that were set, until they are deleted', async () => {
    const bytes = Buffer.from([0, 255, 10, 128]);
    expect(await store.get('key')).toBeUndefined();
    await store.set('key', bytes);
    expect(await (await open(settings)).store.get('key')).toEqual(bytes);
    await store.delete('key');
    await store.delete('key');
    expect(await store.get('key')).toBeUndefined();
    expect(store.health().status).toBe('UP');
  });

  test('tells an empty value from none', async () => {
    await store.set('key', Buffer.alloc(0));
    await store.update('key', (current) => Buffer.from(`${current?.length}`));
    expect(await text(store, 'key')).toBe('0');
  });

  test('keeps any two keys apart', async () => {
    const long = 'x'.repeat(5000);
    const keys = [
      'a',
      'A',
      'a/b',
      'a-b',
      '../a',
      '.',
      'format',
      'NUL',
      '订单',
      '用户',
      'a\0',
      long,
      `${long}y`,
    ];
    for (const key of keys) await store.set(key, Buffer.from(key));
    expect(await Promise.all(keys.map((key) => text(store, key)))).toEqual(keys);
  });

  test('keeps the last of several writes that were not waited for', async () => {
    await Promise.all(['1', '2', '3', '4'].map((value) => store.set('key', Buffer.from(value))));
    expect(await text(store, 'key')).toBe('4');
  });

  test('leaves the value alone when an update declines or throws', async () => {
    await store.set('key', Buffer.from('kept'));
    await store.update('key', () => undefined);
    await expect(store.update('key', () => JSON.parse('{'))).rejects.toThrow(/JSON/);
    expect(await text(store, 'key')).toBe('kept');
    expect(store.health().status).toBe('UP');
  });

  test('loses no update among several processes', async () => {
    const code = `for (let n = 0; n < 30; n++) await store.update('count', ${increment});`;
    await Promise.all([1, 2, 3].map(() => runWithStore(settings, code).exited));
    expect(await text(store, 'count')).toBe('90');
  });

  test('takes hundreds of first writes at once, from several processes', async () => {
    const keysOf = (writer) => Array.from({ length: 200 }, (_, index) => `${writer}/${index}`);
    const code = (writer) =>
      `await Promise.all(${JSON.stringify(keysOf(writer))}.map((key) => store.set(key, Buffer.from(key))));`;
    await Promise.all([1, 2, 3].map((writer) => runWithStore(settings, code(writer)).exited));

    const keys = [1, 2, 3].flatMap(keysOf);
    expect(await Promise.all(keys.map((key) => text(store, key)))).toEqual(keys);
  });

  test('loses nothing when the process is killed during a write', async () => {
    const size = 4_000_000;
    const code = `for (let n = 1; ; n++) {
      await store.update('big', () => Buffer.alloc(${size}, String(n).padStart(8)));
      console.log(n);
    }`;
    await store.set('other', Buffer.from('kept'));
    const writer = runWithStore(settings, code);
    await until(async () => {
      if (writer.lines.length < 3) return false;
      return settings.dataDir ? readdirSync(join(settings.dataDir, 'drafts')).length > 0 : true;
    });
    await writer.kill();

    const value = await store.get('big');
    const start = value.subarray(0, 8);
    expect(value.equals(Buffer.alloc(size, start))).toBe(true);
    expect(Number(start)).toBeGreaterThanOrEqual(Number(writer.lines.at(-1)));
    expect(await text(store, 'other')).toBe('kept');
    await store.set('big', Buffer.from('written again'));
    expect(await text(store, 'big')).toBe('written again');
  });

  test('opens with a damaged format mark, and writes that again', async () => {
    await store.set('key', Buffer.from('kept'));
    await format(settings, 'garbage');
    expect(await text(store, 'key')).toBe('kept');
    await store.set('other', Buffer.from('new'));
    expect(await format(settings, '1')).toBe('1');
  });

  test('neither reads nor overwrites data of a newer format', async () => {
    await store.set('key', Buffer.from('kept'));
    await format(settings, '2');

    const { store: older, logs } = await open(settings);
    expect(older.health()).toMatchObject({
      status: 'DOWN',
      details: { error: expect.stringContaining('"2"') },
    });
    expect(logs).toMatchObject([{ msg: expect.stringContaining('upgrade Gatefold') }]);
    await expect(older.get('key')).rejects.toThrow('format "2"');
    await expect(older.set('key', Buffer.from('lost'))).rejects.toThrow('format "2"');
    await expect(store.update('key', increment)).rejects.toThrow('format "2"');
    await expect(store.delete('key')).rejects.toThrow('format "2"');

    expect(await format(settings, '1')).toBe('2');
    expect(await text(store, 'key')).toBe('kept');
  });
}

describe('the file store', () => {
  contract(
    () => ({ store: 'files', dataDir: join(tempFolder(), 'data') }),
    ({ dataDir }, mark) => {
      const file = join(
        dataDir,
        readdirSync(dataDir).find((name) => name.startsWith('format-')),
      );
      const previous = readFileSync(file, 'utf8');
      writeFileSync(file, mark);
      return previous;
    },
  );
});

describeWith('redis', 'the Redis store', () => {
  let server;
  beforeAll(async () => {
    server = await startRedis();
  });
  contract(
    () => ({ store: 'redis', redis: redisAt(server.port), applicationName: randomUUID() }),
    ({ applicationName }, mark) => server.client.getset(`gatefold:${applicationName}:format`, mark),
  );
});
