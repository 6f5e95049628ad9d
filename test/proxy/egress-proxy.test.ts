import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { connect, createServer as createTcpServer } from 'node:net';
import { join } from 'node:path';
import { WebSocket, WebSocketServer } from 'ws';
import { load } from '../config/load.js';
import { startRouteTo } from '../routing/set-up.js';
import { startGateway, withRoutes } from '../support/gateway.js';
import { freePort, serve, serveEcho } from '../support/http.js';
import { describeWith } from '../support/needs.js';
import { until } from '../support/until.js';
import { makeCertificates } from './certificates.js';

/** Each reads a client's request for a connection, grants it, and gives the host, port and login in it. */
const greetings = {
  async http(next, socket) {
    const text = await next().then(String);
    const [, host, port] = /^CONNECT (.+):(\d+) HTTP\/1\.1\r\n/.exec(text);
    const login = atob(/^Proxy-Authorization: Basic (\S+)/m.exec(text)?.[1] ?? '');
    if (login === 'ann:wrong') return void socket.end('HTTP/1.1 407 Who Is It\r\n\r\n');
    socket.write('HTTP/1.1 200 Connected\r\n\r\n');
    return { host, port: Number(port), login };
  },
  async socks4(next, socket) {
    const bytes = await next();
    const [login, host] = bytes.subarray(8).toString().split('\0');
    socket.write(Buffer.from([0, 0x5a, 0, 0, 0, 0, 0, 0]));
    return { host, port: bytes.readUInt16BE(2), login };
  },
  async socks5(next, socket) {
    await next();
    socket.write(Buffer.from([5, 2]));
    const said = await next();
    const login = `${said.subarray(2, 2 + said[1])}:${said.subarray(3 + said[1])}`;
    socket.write(Buffer.from([1, 0]));
    const bytes = await next();
    socket.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
    return { host: bytes.subarray(5, -2).toString(), port: bytes.readUInt16BE(bytes.length - 2), login };
  },
};

/** A proxy for which every host is this machine. Only it knows the name `service.test`. */
async function serveProxy(type = 'http') {
  const asked = [];
  const { port } = await serve(
    createTcpServer(async (socket) => {
      socket.on('error', () => {});
      const wish = await greetings[type](async () => (await once(socket, 'data'))[0], socket);
      if (!wish) return;
      asked.push(wish);
      socket.pipe(connect(wish.port, '127.0.0.1').on('error', () => socket.destroy())).pipe(socket);
    }),
  );
  return { asked, settings: { type, host: '127.0.0.1', port, username: 'ann', password: 'secret' } };
}

const behindProxy = (service) => service.url.replace('127.0.0.1', 'service.test');

test.each([
  ['http', 'ann:secret'],
  ['socks4', 'ann'],
  ['socks5', 'ann:secret'],
])('a proxy of type %s carries calls, on a connection that is kept', async (type, login) => {
  const [proxy, service] = await Promise.all([serveProxy(type), serveEcho()]);
  const gateway = await startRouteTo(behindProxy(service), [], { 'httpclient.proxy': proxy.settings });

  for (const body of ['one', 'two']) {
    const { json } = await gateway.call('/a', { method: 'POST', body });
    expect(json).toMatchObject({ url: '/a', body, headers: { host: `service.test:${service.port}` } });
    expect(json.headers['proxy-authorization']).toBeUndefined();
  }
  expect(proxy.asked).toEqual([{ host: 'service.test', port: service.port, login }]);
});

test('WebSockets and documents go through it too', async () => {
  const document = { openapi: '3.0.3', info: { title: 'Far away', version: '1' }, paths: {} };
  const server = createServer(({ url }, response) =>
    response.writeHead(url === '/v3/api-docs' ? 200 : 404).end(JSON.stringify(document)),
  );
  new WebSocketServer({ server }).on('connection', (socket) => socket.send('welcome'));
  const [proxy, service] = await Promise.all([serveProxy(), serve(server)]);
  const route = {
    id: 'far',
    uri: behindProxy(service),
    predicates: ['Path=/far/**'],
    filters: ['StripPrefix=1'],
  };
  const gateway = await startGateway(withRoutes([route], { 'httpclient.proxy': proxy.settings }));

  const socket = new WebSocket(`${gateway.url}/far/chat`);
  expect(String(await once(socket, 'message').then(([message]) => message))).toBe('welcome');
  socket.terminate();
  await until(async () => expect((await gateway.call('/_gatefold/services')).text).toContain('Far away'));
});

test('a host that non-proxy-hosts-pattern matches is called directly', async () => {
  const [proxy, service] = await Promise.all([serveProxy(), serveEcho()]);
  const settings = { ...proxy.settings, 'non-proxy-hosts-pattern': 'localhost|127\\..*' };
  const gateway = await startRouteTo(service.url, [], { 'httpclient.proxy': settings });

  expect((await gateway.call('/a')).status).toBe(200);
  expect(proxy.asked).toEqual([]);
});

test.each([
  ['refuses the login', async () => ({ password: 'wrong' }), 502, 'answered 407'],
  ['is down', async () => ({ port: await freePort() }), 502, 'ECONNREFUSED'],
  ['says nothing', async () => ({ port: (await serve(createTcpServer())).port }), 504, 'no answer within'],
  [
    'says nothing in SOCKS',
    async () => ({ type: 'socks5', port: (await serve(createTcpServer())).port }),
    504,
    'egress',
  ],
])('no call goes around a proxy that %s', async (_, change, status, cause) => {
  const [proxy, service] = await Promise.all([serveProxy(), serveEcho()]);
  const httpclient = {
    proxy: { ...proxy.settings, ...(await change()) },
    'connect-timeout': status === 504 ? 100 : 30_000,
  };
  const gateway = await startRouteTo(service.url, [], { httpclient });

  expect((await gateway.call('/a')).status).toBe(status);
  expect(service.received).toEqual([]);
  expect(gateway.logs).toContainEqual(expect.objectContaining({ cause: expect.stringContaining(cause) }));
});

describeWith('openssl', 'an https service behind the proxy', () => {
  test.each(['http', 'socks5'])('of type %s must have a certificate for its own name', async (type) => {
    const { folder, identity } = makeCertificates();
    const proxy = await serveProxy(type);
    const { port } = await serve(createTlsServer(identity('service'), (_, response) => response.end()));
    const httpclient = {
      proxy: proxy.settings,
      'ssl.trusted-x509-certificates': join(folder, 'service.crt'),
    };
    const statusAt = async (host) =>
      (await (await startRouteTo(`https://${host}:${port}`, [], { httpclient })).call('/')).status;

    expect([await statusAt('service.test'), await statusAt('other.test')]).toEqual([200, 502]);
  });
});

test.each([
  ['{host: proxy.test}', /proxy\.port is required/],
  ['{host: proxy.test, port: 3128, non-proxy-hosts-pattern: "*.test"}', /is not valid/],
])('the proxy %s is an error, so that no call goes around it', async (proxy, message) => {
  const { problems } = await load(`spring.cloud.gateway.httpclient.proxy: ${proxy}`);

  expect(problems).toMatchObject([{ severity: 'error', message: expect.stringMatching(message) }]);
});

test('an empty host switches it off', async () => {
  const { settings, problems } = await load(
    'spring.cloud.gateway.httpclient.proxy: {host: "${HOST:}", port: 3128}',
  );

  expect([settings.traffic.httpclient.proxy, problems]).toEqual([undefined, []]);
});
