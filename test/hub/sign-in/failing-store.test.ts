import * as files from 'node:fs/promises';
import { jest } from '@jest/globals';
import { tempFolder } from '../../support/cleanup.js';
import { describeWith } from '../../support/needs.js';
import { startRedis } from '../../support/redis.js';
import { until } from '../../support/until.js';

// A real file system that fills needs root. Here a write fails as it does on one, if it has more bytes than fit.
let room = Infinity;
jest.unstable_mockModule('node:fs/promises', () => ({
  ...files,
  async writeFile(path, content, options) {
    if (content.length > room) throw Object.assign(new Error(`ENOSPC: ${path}`), { code: 'ENOSPC' });
    return files.writeFile(path, content, options);
  },
}));
afterEach(() => void (room = Infinity));

const { serveService } = await import('../../catalog/services.js');
const { startWithPassword } = await import('./password-hub.js');
const start = async (config, options) => startWithPassword(await serveService({}), config, options);
const signedOut = (path) => ({
  status: 204,
  headers: { 'set-cookie': [expect.stringContaining(`=signed-out; Path=${path};`)] },
});

test('a sign-out on a full disk clears the cookie, and ends the session for every process', async () => {
  const folder = tempFolder();
  const [one, other] = [await start({}, { folder }), await start({}, { folder })];
  const cookie = await one.signIn();
  room = 0;
  expect(await one.signOut(cookie)).toMatchObject(signedOut('/'));
  expect([await one.status(cookie), await other.status(cookie)]).toEqual([401, 401]);
});

test('a sign-out on a disk with no room for even an empty file reaches the others once there is', async () => {
  const folder = tempFolder();
  const [one, other] = [await start({}, { folder }), await start({}, { folder })];
  const cookie = await one.signIn();
  room = -1;
  expect(await one.signOut(cookie)).toMatchObject(signedOut('/'));
  expect(await one.status(cookie)).toBe(401);
  room = Infinity;
  await until(async () => (await other.status(cookie)) === 401);
});

describeWith('redis', 'with Redis', () => {
  test('emptying it does not undo a sign-out', async () => {
    const { properties, client } = await startRedis();
    const { signIn, signOut, status } = await start({ 'gatefold.store': 'redis', ...properties });
    const cookie = await signIn();
    await signOut(cookie);
    await client.flushall();
    expect(await status(cookie)).toBe(401);
  });

  test('a sign-out while it is down clears the cookie, and holds when it is back', async () => {
    const redis = await startRedis();
    const config = { 'gatefold.store': 'redis', ...redis.properties };
    const [one, other] = [await start(config), await start(config)];
    const [cookie, kept] = [await one.signIn(), await one.signIn()];
    await redis.stop();
    expect(await one.signOut({ ...cookie, Referer: `${one.url}/docs/doc.html` })).toMatchObject(
      signedOut('/docs/'),
    );
    await redis.start();
    await until(async () => (await other.status(cookie)) === 401);
    expect(await other.status(kept)).toBe(200);
  });
});
