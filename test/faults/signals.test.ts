import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { tempFolder } from '../support/cleanup.js';
import { withRoutes } from '../support/gateway.js';
import { call, serve, serveEcho } from '../support/http.js';
import { until } from '../support/until.js';
import { gatewayBefore, openRequest, openSocket, routeTo, serveProcess } from './set-up.js';

describe('SIGTERM', () => {
  /** A gateway process with one request waiting at its service. */
  async function busyGateway(settings) {
    const service = await serve(() => {});
    const gatefold = { 'docs.enabled': false, ...settings };
    const gateway = await serveProcess({ ...withRoutes([routeTo(service)]), gatefold });
    const { outgoing, response } = openRequest(`${gateway.url}/api/report`, {
      headers: { Connection: 'keep-alive' },
    });
    outgoing.end();
    const [, upstream] = await once(service.server, 'request');
    return { gateway, upstream, response };
  }

  /** Every probe must come to an end: one that the gateway held without an answer would stop this. */
  const untilRefusing = (url) =>
    until(() => expect(call(url, '/actuator/health')).rejects.toMatchObject({ code: 'ECONNREFUSED' }));

  test.each([1, 2])(
    'stops accepting, lets a request finish and exits with 0, on %i worker(s)',
    async (workers) => {
      const { gateway, upstream, response } = await busyGateway({ workers, 'shutdown-timeout': '10m' });

      gateway.child.kill('SIGTERM');
      await untilRefusing(gateway.url);
      upstream.end('finished');

      const reply = await response;
      expect(String(await buffer(reply))).toBe('finished');
      expect(reply.headers.connection).toBe('close');
      expect(await gateway.exited).toBe(0);
    },
  );

  test('leaves no connection without an end while workers stop', async () => {
    const { gateway, upstream } = await busyGateway({ workers: 2, 'shutdown-timeout': '10m' });
    let answered = 0;
    async function probeUntilRefused() {
      for (;;) {
        const outcome = await call(gateway.url, '/actuator/health/liveness').catch((error) => error);
        if (outcome.code === 'ECONNREFUSED') return;
        if (outcome.status === 200 && ++answered === 100) gateway.child.kill('SIGTERM');
      }
    }

    await Promise.all(Array.from({ length: 32 }, probeUntilRefused));

    upstream.end();
    expect(await gateway.exited).toBe(0);
  });

  test('answers a client that had connected, but not yet asked', async () => {
    const gateway = await gatewayBefore(await serveEcho());
    const client = await openSocket(gateway.url);
    await gateway.call('/api/accepted-after-it');

    const closed = gateway.gateway.close();
    await new Promise(setImmediate);
    client.socket.write('GET /api/late HTTP/1.1\r\nHost: a\r\n\r\n');

    await Promise.all([closed, client.closed]);
    expect(client.text).toMatch(/^HTTP\/1.1 200 .*Connection: close/s);
  });

  test('does not wait for idle connections, nor for one whose reply has ended', async () => {
    const { gateway, upstream, response } = await busyGateway({ 'shutdown-timeout': '10m' });
    const idler = await openSocket(gateway.url);
    idler.socket.write('GET /actuator/health HTTP/1.1\r\nHost: gateway.test\r\n\r\n');
    await until(() => expect(idler.text).toContain('UP'));
    upstream.write('under way');
    (await response).resume();

    gateway.child.kill('SIGTERM');
    await idler.closed;
    upstream.end();

    expect(await gateway.exited).toBe(0);
  });

  test('cuts off a stream that outlasts the limit', async () => {
    const { gateway, upstream, response } = await busyGateway({ 'shutdown-timeout': '300ms' });
    upstream.write('endless');
    const body = buffer(await response);

    gateway.child.kill('SIGTERM');

    await expect(body).rejects.toMatchObject({ code: 'ECONNRESET' });
    expect(await gateway.exited).toBe(0);
  });
});

test('after SIGKILL in the middle of writes, a restart has every route that was acknowledged', async () => {
  const service = await serveEcho();
  const folder = tempFolder();
  const config = {
    'management.endpoint.gateway.enabled': true,
    gatefold: { 'management.token': 'letmein', 'docs.enabled': false },
  };
  const headers = { Authorization: 'Bearer letmein', 'Content-Type': 'application/json' };
  const acknowledged = [];
  let sent = 0;

  async function addRoutesUntilKilled({ url }) {
    for (;;) {
      const id = `route-${++sent}`;
      const body = JSON.stringify({ uri: service.url, predicates: [`Path=/${id}`] });
      const reply = await call(url, `/actuator/gateway/routes/${id}`, {
        method: 'POST',
        headers,
        body,
      }).catch(() => {});
      if (reply?.status !== 201) return;
      acknowledged.push(id);
    }
  }

  for (const goal of [10, 20]) {
    const gateway = await serveProcess(config, folder);
    const writers = [addRoutesUntilKilled(gateway), addRoutesUntilKilled(gateway)];
    await until(() => acknowledged.length >= goal);
    gateway.child.kill('SIGKILL');
    await Promise.all([gateway.exited, ...writers]);
  }

  const { url } = await serveProcess(config, folder);
  for (const id of acknowledged) expect((await call(url, `/${id}`)).json.url).toBe(`/${id}`);
  expect((await call(url, '/actuator/health')).json.status).toBe('UP');
}, 120_000);
