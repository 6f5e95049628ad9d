import * as files from 'node:fs/promises';
import { jest } from '@jest/globals';
import { until } from '../../support/until.js';

// A real file system that fills or turns read-only needs root. Here the system calls fail as they do on one.
let fault;

const refusing =
  (call, codes) =>
  async (path, ...rest) => {
    if (!codes.includes(fault)) return call(path, ...rest);
    throw Object.assign(new Error(`${fault}: ${path}`), { code: fault });
  };

async function writeWhatFits(path, content, options) {
  if (fault === 'ENOSPC') await files.writeFile(path, content.slice(0, 8), options);
  return refusing(files.writeFile, content.length > 8 ? ['ENOSPC', 'EROFS'] : ['EROFS'])(
    path,
    content,
    options,
  );
}

jest.unstable_mockModule('node:fs/promises', () => ({
  ...files,
  writeFile: writeWhatFits,
  rename: refusing(files.rename, ['EROFS']),
  rm: refusing(files.rm, ['EROFS']),
}));

const { first, second, serveShop, third, watch } = await import('./set-up.js');

describe.each([
  ['full', 'ENOSPC'],
  ['read-only', 'EROFS'],
])('a disk that is %s', (state, code) => {
  const health = async ({ call }) => (await call('/actuator/health')).json;

  test('is reported, stops nothing, and is caught up with when it works again', async () => {
    const gateway = await watch(
      await serveShop(first),
      {},
      { properties: { 'management.endpoint.health.show-details': 'always' } },
    );
    await gateway.release(second);
    fault = code;
    await gateway.release(third);

    expect(await health(gateway)).toMatchObject({
      status: 'DEGRADED',
      components: { store: { status: 'DOWN', details: { error: `the disk is ${state}` } } },
    });
    expect(gateway.logs.filter(({ msg }) => msg.startsWith('The files store'))).toMatchObject([
      { msg: `The files store cannot be used: the disk is ${state}` },
    ]);
    expect((await gateway.call('/shop/items')).status).toBe(200);
    expect(Object.keys((await gateway.call('/shop/v3/api-docs')).json.paths)).toEqual(['/carts']);
    expect(await gateway.numbers()).toEqual([2, 1]);
    expect(await gateway.changes(1, 2)).toEqual(['compatible operation-added GET /carts']);

    fault = undefined;
    await gateway.untilNumbers([3, 2, 1]);
    await until(async () => (await health(gateway)).status === 'UP');
  });

  test('does not keep the gateway from starting with the versions that it holds', async () => {
    const service = await serveShop(first);
    const before = await watch(service);
    await before.release(second);
    await before.gateway.close();

    fault = code;
    const gateway = await watch(service, {}, { folder: before.folder });
    expect(await gateway.numbers()).toEqual([2, 1]);
    expect((await gateway.call('/shop/items')).status).toBe(200);
    await until(async () => (await health(gateway)).status === 'DEGRADED');
  });
});

afterEach(() => {
  fault = undefined;
});
