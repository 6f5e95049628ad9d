import { onCleanup } from '../support/cleanup.js';
import { serve, serveEcho } from '../support/http.js';
import { until } from '../support/until.js';
import { gatewayBefore, openRequest, openSocket } from './set-up.js';

async function withLimits(limits, filters) {
  const service = await serveEcho();
  const gateway = await gatewayBefore(service, { filters, properties: { 'gatefold.limits': limits } });
  return { service, gateway };
}

test('headers over the size limit are refused with 431, and those under it pass', async () => {
  const { service, gateway } = await withLimits({ 'header-size': '4KB' });

  const under = await gateway.call('/api/under', { headers: { Cookie: 'a'.repeat(3000) } });
  const over = await gateway.call('/api/over', { headers: { Cookie: 'a'.repeat(5000) } });

  expect([under.status, over.status]).toEqual([200, 431]);
  expect(over.json.message).toContain('over 4096 bytes');
  expect(service.received).toHaveLength(1);
});

test('a raised header limit holds for replies too', async () => {
  const cookie = `a=${'b'.repeat(10_000)}`;
  const service = await serve((_, response) => response.setHeader('Set-Cookie', [cookie, cookie]).end());
  const gateway = await gatewayBefore(service, { properties: { 'gatefold.limits.header-size': '32KB' } });

  const { outgoing, response } = openRequest(`${gateway.url}/api/login`, { maxHeaderSize: 32 * 1024 });
  outgoing.end();

  expect((await response).headers['set-cookie']).toEqual([cookie, cookie]);
});

test('headers that trickle in are cut off with 408', async () => {
  const { gateway } = await withLimits({ 'headers-timeout': '300ms' });
  const client = await openSocket(gateway.url);

  client.socket.write('GET /api/a HTTP/1.1\r\nHost: gateway.test\r\n');
  const trickle = setInterval(() => client.socket.write('X-More: a\r\n'), 100);
  onCleanup(() => clearInterval(trickle));

  await client.closed;
  expect(client.text).toMatch(/^HTTP\/1\.1 408 /);
});

test('a connection that never says anything is closed', async () => {
  const { gateway } = await withLimits({ 'headers-timeout': '300ms' });
  const { socket } = await openSocket(gateway.url);

  await until(() => expect(socket.destroyed).toBe(true));
});

test('a kept-alive connection is closed once idle, while a quiet stream stays open', async () => {
  let stream;
  const service = await serve((request, response) => {
    if (request.url === '/api/events') (stream = response).write('first');
    else response.end();
  });
  const gateway = await gatewayBefore(service, { properties: { 'gatefold.limits.idle-timeout': '300ms' } });
  const listener = await openSocket(gateway.url);
  listener.socket.write('GET /api/events HTTP/1.1\r\nHost: gateway.test\r\n\r\n');
  await until(() => expect(listener.text).toContain('first'));

  const idler = await openSocket(gateway.url);
  idler.socket.write('GET /api/a HTTP/1.1\r\nHost: gateway.test\r\n\r\n');
  await idler.closed;

  expect(idler.text).toMatch(/^HTTP\/1\.1 200 /);
  stream.end('second');
  await until(() => expect(listener.text).toContain('second'));
});

describe('the limit on buffered bodies', () => {
  const limits = { 'buffered-body': '1KB' };
  const buffering = [{ name: 'CacheRequestBody', args: { bodyClass: 'java.lang.String' } }];

  test.each([
    ['declared', { 'Content-Length': 1024 ** 3 }, 'a'],
    ['chunked', { 'Transfer-Encoding': 'chunked' }, 'a'.repeat(2000)],
  ])('refuses a larger %s body with 413 before it has all come', async (_, headers, start) => {
    const { service, gateway } = await withLimits(limits, buffering);
    const { outgoing, response } = openRequest(`${gateway.url}/api/upload`, { method: 'POST', headers });

    outgoing.write(start);

    expect((await response).statusCode).toBe(413);
    expect(service.received).toEqual([]);
  });

  test('takes a body of exactly that size', async () => {
    const { gateway } = await withLimits(limits, buffering);
    const body = 'a'.repeat(1024);

    expect((await gateway.call('/api/upload', { method: 'POST', body })).json.body).toBe(body);
  });

  test('does not apply to a body that is streamed', async () => {
    const { gateway } = await withLimits(limits);
    const body = 'a'.repeat(100_000);

    expect((await gateway.call('/api/upload', { method: 'POST', body })).json.body).toBe(body);
  });
});
