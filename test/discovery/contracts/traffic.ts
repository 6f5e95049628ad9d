import { Agent } from 'node:http';
import { onCleanup } from '../../support/cleanup.js';
import { startGateway, withRoutes } from '../../support/gateway.js';
import { serveEcho } from '../../support/http.js';
import { until } from '../../support/until.js';
import { serveDocumented } from '../documented-service.js';
import { quickRetries } from '../open.js';

const routeTo = (service) =>
  withRoutes([{ id: service, uri: `lb://${service}`, predicates: [`Path=/${service}/**`] }]);

/** Other tests list instances on ports that nothing of theirs serves, and those must not be called. */
export const locating = (...services) => ({
  'spring.cloud.gateway.discovery.locator': {
    enabled: true,
    lowerCaseServiceId: true,
    includeExpression: `serviceId matches '(?i)${services.join('|')}'`,
  },
});

/** GETs from several callers at once, until `stop()` or the end of the test. */
function steadyLoad(gateway, prefix) {
  const agent = new Agent({ keepAlive: true });
  const load = { sent: 0, failed: [], running: true };
  const callers = Array.from({ length: 8 }, async () => {
    while (load.running && load.sent < 200_000) {
      const path = `${prefix}/${load.sent++}`;
      const { status } = await gateway.call(path, { agent });
      if (status !== 200) load.failed.push(path);
    }
  });
  load.goOnFor = (count, from = load.sent) => until(() => load.sent > from + count);
  load.stop = async () => {
    load.running = false;
    await Promise.all(callers);
    agent.destroy();
  };
  onCleanup(load.stop);
  return load;
}

/** A whole gateway in front of a registry. The last test stops the registry. */
export function trafficContract(driver) {
  const start = (config) => startGateway({ ...driver().properties(), ...quickRetries, ...config });

  async function addEchoes(service, names) {
    const echoes = await Promise.all(names.map((name) => serveEcho(name)));
    for (const { port } of echoes) await driver().add(service, { port });
    return echoes;
  }

  async function untilAllAnswer(gateway, path, names) {
    const seen = new Set();
    await until(async () => {
      seen.add((await gateway.call(path)).json.name);
      return names.every((name) => seen.has(name));
    });
  }

  test('spreads calls evenly over the instances that are up, and is itself listed while it runs', async () => {
    const [first, second] = await addEchoes('kitchen', ['first', 'second']);
    const down = await serveEcho('down');
    await driver().add('kitchen', { port: down.port, up: false });
    const gateway = await start({ 'spring.application.name': 'diner', ...routeTo('kitchen') });
    await untilAllAnswer(gateway, '/kitchen/ready', ['first', 'second']);

    for (let sent = 0; sent < 20; sent++) await gateway.call('/kitchen/order');
    const orders = ({ received }) => received.filter(({ url }) => url === '/kitchen/order').length;
    expect([first, second, down].map(orders)).toEqual([10, 10, 0]);

    const port = Number(new URL(gateway.url).port);
    await until(async () =>
      expect(await driver().listed('diner')).toMatchObject([{ host: '127.0.0.1', port }]),
    );
    await gateway.gateway.close();
    await until(async () => expect(await driver().listed('diner')).toEqual([]));
  });

  test('locates a service that registers later, and drops it when it leaves', async () => {
    const gateway = await start({ ...routeTo('absent'), ...locating('service-hi') });
    expect((await gateway.call('/service-hi/hi?name=1')).status).toBe(404);
    expect((await gateway.call('/absent/x')).status).toBe(503);

    const [hi] = await addEchoes('SERVICE-HI', ['hi']);
    await until(async () =>
      expect((await gateway.call('/service-hi/hi?name=1')).json.url).toBe('/hi?name=1'),
    );
    await driver().remove('SERVICE-HI', hi.port);
    await until(async () => (await gateway.call('/service-hi/hi?name=1')).status === 404);
  });

  test('lists the documents of a service once while it is registered, and never its own', async () => {
    const gateway = await start({
      'spring.application.name': 'library-edge',
      ...routeTo('library'),
      ...locating('library', 'library-edge', 'archive'),
    });
    const listedAs = async (pattern) =>
      (await gateway.call('/_gatefold/services')).json.filter(({ name }) => pattern.test(name));
    const copies = [await serveDocumented(), await serveDocumented()];
    const archive = await serveDocumented();
    for (const { port } of copies) await driver().add('library', { port });
    await until(async () => expect(await driver().listed('library-edge')).toHaveLength(1));
    await driver().add('archive', { port: archive.port });

    await until(async () =>
      expect(await listedAs(/archive/i)).toMatchObject([{ status: 'up', operations: 1 }]),
    );
    expect(await listedAs(/library/i)).toHaveLength(1);
    await driver().remove('archive', archive.port);
    await until(async () => expect(await listedAs(/archive/i)).toEqual([]));
  });

  test('under load, fails no call when an instance or the registry stops', async () => {
    const [leaving, staying] = await addEchoes('busy', ['leaving', 'staying']);
    const gateway = await start(routeTo('busy'));
    await untilAllAnswer(gateway, '/busy/ready', ['leaving', 'staying']);
    const load = steadyLoad(gateway, '/busy');

    await load.goOnFor(100);
    await leaving.close();
    await load.goOnFor(200);
    await driver().remove('busy', leaving.port);
    await load.goOnFor(100);
    const reached = new Set(leaving.received.map(({ url }) => url));
    expect(load.failed.splice(0).filter((path) => !reached.has(path))).toEqual([]);

    await driver().server.stop();
    await until(() => gateway.logs.some(({ msg }) => msg.startsWith(`Reading ${driver().name} failed`)));
    const servedBefore = staying.received.length;
    await load.goOnFor(200);
    await load.stop();
    expect(load.failed).toEqual([]);
    expect(staying.received.length).toBeGreaterThan(servedBefore + 150);
  });
}
