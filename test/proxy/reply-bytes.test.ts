import { createServer } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { openRequest } from '../faults/set-up.js';
import { startRouteTo } from '../routing/set-up.js';
import { startGateway, withRoutes } from '../support/gateway.js';
import { serve } from '../support/http.js';

let gateway, answer;
beforeAll(async () => {
  const service = await serve(
    createServer((socket) =>
      socket.on('error', () => {}).on('data', (bytes) => /^[A-Z]+ \//.test(bytes) && answer(socket)),
    ),
  );
  gateway = await startRouteTo(service.url, [], { 'filter.remove-hop-by-hop.headers': 'te' });
});

/** The service sends `start`, and `rest` only when the client has the head. */
async function exchange(start, rest, options) {
  let upstream;
  answer = (socket) => (upstream = socket).write(start);
  const { outgoing, response } = openRequest(gateway.url, options);
  outgoing.end();
  const reply = await response;
  if (rest) upstream.write(rest);
  return Object.assign(reply, { text: String(await buffer(reply)) });
}

const chunked = 'HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n';

describe.each(['Content-Disposition', 'X-File-Name'])('raw UTF-8 in %s passes byte for byte', (name) => {
  const value = 'attachment; filename=季度报表.xlsx';
  const line = `${name}: ${value}\r\n\r\n`;

  test.each([
    ['with the body', `HTTP/1.1 200 OK\r\nContent-Length: 2\r\n${line}ok`, ''],
    ['before a sized body', `HTTP/1.1 200 OK\r\nContent-Length: 2\r\n${line}`, 'ok'],
    ['before a chunked body', chunked + line, '2\r\nok\r\n0\r\n\r\n'],
    ['with the start of the body', `${chunked}${line}1\r\no\r\n`, '1\r\nk\r\n0\r\n\r\n'],
  ])('when it comes %s', async (_, start, rest) => {
    const { headers, text } = await exchange(start, rest);

    expect([Buffer.from(headers[name.toLowerCase()], 'latin1').toString(), text]).toEqual([value, 'ok']);
  });
});

test.each([
  ['in one piece', ['HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 201 Created\r\nContent-Length: 2\r\n\r\nok']],
  [
    'split',
    [
      'HTTP/1.1 10',
      '0 Continue\r\nX-Interim: 1\r\n',
      '\r\n',
      'HTTP/1.1 201 Created\r\nContent-Length: 2\r\n\r\nok',
    ],
  ],
  [
    'among other interim replies',
    [
      'HTTP/1.1 103 Early Hints\r\n\r\nHTTP/1.1 100 \r\n\r\n',
      'HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 201 Created\r\nContent-Length: 2\r\n\r\nok',
    ],
  ],
])('a 100 Continue that nobody asked for is passed over, %s', async (_, pieces) => {
  answer = async (socket) => {
    for (const piece of pieces) await pause(5).then(() => socket.write(piece));
  };

  for (const request of [{ method: 'POST', body: 'order' }, {}]) {
    const { status, text, headers } = await gateway.call('/', request);
    expect([status, text, headers['x-interim']]).toEqual([201, 'ok', undefined]);
  }
});

test('the relay passes raw UTF-8 too, when the body comes after the head', async () => {
  const value = Buffer.from('filename=季度报表.xlsx').toString('latin1');
  let upstream;
  const service = await serve((request, response) => {
    if (request.url !== '/report') return response.writeHead(404).end();
    (upstream = response.setHeader('X-File', value)).write(Buffer.alloc(0));
  });
  const { url } = await startGateway(withRoutes([{ id: 'all', uri: service.url, predicates: ['Path=/**'] }]));
  const headers = { 'X-Relay-Method': 'GET', 'X-Relay-Url': '/report' };
  const { outgoing, response } = openRequest(`${url}/_gatefold/relay`, { method: 'POST', headers });
  outgoing.end();

  expect((await response).headers['x-relay-header-x-file']).toBe(value);
  upstream.end();
});

test.each([204, 304])('a %i that states a length is passed on', async (status) => {
  const { statusCode, headers } = await exchange(
    `HTTP/1.1 ${status} Empty\r\nContent-Length: 2\r\nETag: "a"\r\n\r\n`,
  );

  expect([statusCode, headers.etag]).toEqual([status, '"a"']);
});

describe('trailers', () => {
  const head = `${chunked}Trailer: Checksum\r\n\r\n`;
  const body = '2\r\nok\r\n0\r\nChecksum: 7a\r\nNote: 1\r\nNote: 2\r\n\r\n';

  test.each([
    ['has arrived whole', head + body, ''],
    ['is streamed', head, body],
  ])('follow a body that %s', async (_, start, rest) => {
    const { text, rawTrailers, headers } = await exchange(start, rest);

    expect([text, headers.trailer]).toEqual(['ok', 'Checksum']);
    expect(rawTrailers).toEqual(['Checksum', '7a', 'Note', '1', 'Note', '2']);
  });

  test.each([
    ['are announced but never sent', `${head}2\r\nok\r\n0\r\n\r\n`, 'GET'],
    ['are announced for HEAD', head, 'HEAD'],
  ])('that %s do no harm', async (_, start, method) => {
    expect((await exchange(start, '', { method })).statusCode).toBe(200);
  });
});
