import { callRaw, serveEcho } from '../support/http.js';
import { gatewayBefore } from './set-up.js';

const statusesIn = (text) => [...text.matchAll(/HTTP\/1\.1 (\d{3})/g)].map(([, status]) => Number(status));
const head = (line, ...headers) => [`${line} HTTP/1.1`, ...headers, '', ''].join('\r\n');
const secondRequest = head('GET /api/second', 'Host: gateway.test');

describe('a request whose length is in doubt', () => {
  test.each([
    [['Content-Length: 5', 'Transfer-Encoding: chunked']],
    [['Transfer-Encoding: chunked', 'Content-Length: 5']],
    [['Content-Length: 5', 'Content-Length: 50']],
    [['Content-Length: 5, 50']],
    [['Content-Length: +5']],
    [['Content-Length : 5']],
    [['Transfer-Encoding: chunked, identity']],
    [['Transfer-Encoding: xchunked']],
    [['X-Folded: a', ' Transfer-Encoding: chunked']],
  ])('%j is refused with 400, and nothing after it is read', async (headers) => {
    const service = await serveEcho();
    const gateway = await gatewayBefore(service);
    const request = head('POST /api/first', 'Host: gateway.test', ...headers);

    const answer = await callRaw(gateway.url, `${request}0\r\n\r\n${secondRequest}`);

    expect(statusesIn(answer)).toEqual([400]);
    expect(service.received).toEqual([]);
  });

  const sized = [`Content-Length: ${secondRequest.length}`, secondRequest];
  const chunked = [
    'Transfer-Encoding: chunked',
    `${secondRequest.length.toString(16)}\r\n${secondRequest}\r\n0\r\n\r\n`,
  ];

  test.each([
    ['GET', 'close', ...sized],
    ['GET', 'close', ...chunked],
    ['POST', 'close, Content-Length', ...sized],
    ['DELETE', 'close, Transfer-Encoding', ...chunked],
  ])(
    'the body of a %s with "Connection: %s" and "%s" stays a body',
    async (method, connection, framing, body) => {
      const service = await serveEcho();
      const gateway = await gatewayBefore(service);
      const request = head(
        `${method} /api/first`,
        'Host: gateway.test',
        `Connection: ${connection}`,
        framing,
      );

      await callRaw(gateway.url, request + body);

      expect(service.received).toMatchObject([{ url: '/api/first', body: secondRequest }]);
    },
  );
});

describe('a request that names another server', () => {
  let service, bystander, gateway, address;

  beforeEach(async () => {
    service = await serveEcho();
    bystander = await serveEcho();
    address = `127.0.0.1:${bystander.port}`;
    const settings = { 'trusted-proxies': '127\\.0\\.0\\.1' };
    gateway = await gatewayBefore(service, { filters: ['RewritePath=^/api/?, /'], settings });
  });

  const send = (line, ...headers) =>
    callRaw(gateway.url, head(line, 'Connection: close', ...headers).replaceAll('BYSTANDER', address));

  test.each([
    ['GET http://BYSTANDER/api/a', ['Host: BYSTANDER']],
    ['GET http://user@BYSTANDER/api/a', ['Host: gateway.test']],
    ['GET /api//BYSTANDER/a', ['Host: gateway.test']],
    ['GET /api/@BYSTANDER/a', ['Host: gateway.test']],
    ['GET /api/http://BYSTANDER/a', ['Host: gateway.test']],
    ['GET /api/a', ['Host: BYSTANDER']],
    ['GET /api/a', ['Host: gateway.test', 'X-Forwarded-Host: BYSTANDER', 'X-Forwarded-Proto: http']],
    ['GET /api/a', ['Host: gateway.test', 'Forwarded: host="BYSTANDER";proto=http']],
  ])("%s with %j goes to the route's own service", async (line, headers) => {
    expect(statusesIn(await send(line, ...headers))).toEqual([200]);
    expect(service.received).toMatchObject([{ headers: { host: `127.0.0.1:${service.port}` } }]);
    expect(bystander.received).toEqual([]);
  });

  test.each([
    ['GET http://BYSTANDER/unrouted', ['Host: BYSTANDER']],
    ['GET //BYSTANDER/api/a', ['Host: gateway.test']],
    ['CONNECT BYSTANDER', ['Host: BYSTANDER']],
    ['GET /api/a', ['Host: gateway.test', 'Host: BYSTANDER']],
    ['GET /api/a', []],
  ])('%s with %j goes nowhere', async (line, headers) => {
    expect(statusesIn(await send(line, ...headers))).not.toContain(200);
    expect([...service.received, ...bystander.received]).toEqual([]);
  });
});

test('forwarded headers from a peer that is not trusted never reach the service', async () => {
  const service = await serveEcho();
  const gateway = await gatewayBefore(service);
  const headers = {
    Forwarded: 'for=forged;host=forged',
    'X-Forwarded-For': 'forged',
    'X-Forwarded-Host': 'forged',
    'X-Forwarded-Port': 'forged',
    'X-Forwarded-Prefix': '/forged',
    'X-Forwarded-Proto': 'forged',
    'X-Forwarded-Ssl': 'forged',
  };

  const { json: seen } = await gateway.call('/api/a', { headers });

  expect(seen.rawHeaders.join('\n')).not.toContain('forged');
  expect(seen.headers['x-forwarded-for']).toBe('127.0.0.1');
});

test('naming a header in Connection does not remove what a filter has set', async () => {
  const service = await serveEcho();
  const gateway = await gatewayBefore(service, { filters: ['SetRequestHeader=X-Role, guest'] });

  const { json: seen } = await gateway.call('/api/a', {
    headers: { Connection: 'close, X-Role, X-Forwarded-For' },
  });

  expect(seen.headers).toMatchObject({ 'x-role': 'guest', 'x-forwarded-for': '127.0.0.1' });
});
