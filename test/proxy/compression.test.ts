import { once } from 'node:events';
import { createGunzip, unzipSync } from 'node:zlib';
import { gatewayBefore, openRequest } from '../faults/set-up.js';
import { serve } from '../support/http.js';

const text = 'All work and no play. '.repeat(100);
const gzip = { 'Accept-Encoding': 'gzip' };
const json = { 'Content-Type': 'application/json;charset=UTF-8' };

let service, gateway, answer;
const gatewayWith = (compression) =>
  gatewayBefore(service, { properties: { 'server.compression': compression } });
const answerWith = (headers, body = text, status = 200) =>
  (answer = (response) =>
    response.writeHead(status, { ...headers, 'Content-Length': body.length }).end(body));

beforeAll(async () => {
  service = await serve((_, response) => answer(response));
  gateway = await gatewayWith({ enabled: true, 'excluded-user-agents': 'Old Browser' });
});

test.each([
  ['gzip, deflate, br', 'gzip'],
  ['*', 'gzip'],
  ['gzip;q=0.5, DEFLATE', 'deflate'],
  ['gzip; q=0, identity', undefined],
  ['br', undefined],
])('a client that accepts %s gets %s', async (accepted, coding) => {
  answerWith(json);
  const { headers, bytes } = await gateway.call('/api/a', { headers: { 'Accept-Encoding': accepted } });

  expect([headers['content-encoding'], headers.vary]).toEqual([coding, 'Accept-Encoding']);
  expect(String(coding ? unzipSync(bytes) : bytes)).toBe(text);
});

test.each([
  ['is small', [json, 'small']],
  ['is of another type', [{ 'Content-Type': 'image/png' }]],
  ['has no type', [{}]],
  ['is encoded already', [{ ...json, 'Content-Encoding': 'br' }]],
  ['is a range', [json, text, 206]],
  ['forbids it', [{ ...json, 'Cache-Control': 'no-transform' }]],
  ['goes to an excluded user agent', [json], { 'User-Agent': 'old browser' }],
])('a reply that %s is left as it is', async (_, given, asked = {}) => {
  answerWith(...given);

  expect((await gateway.call('/api/a', { headers: { ...gzip, ...asked } })).text).toBe(given[1] ?? text);
});

test('each piece of a stream arrives before the next is sent, and a break stays a break', async () => {
  let upstream;
  answer = (response) => (upstream = response.writeHead(200, json)).write('first');
  const { outgoing, response } = openRequest(`${gateway.url}/api/a`, { headers: gzip });
  outgoing.end();
  const reply = await response;

  expect(String(await once(reply.pipe(createGunzip()), 'data'))).toBe('first');
  upstream.destroy();
  await expect(once(reply, 'end')).rejects.toMatchObject({ code: 'ECONNRESET' });
});

test.each([
  [{ enabled: true, 'mime-types': 'text/*,application/*+json', 'min-response-size': '1B' }, 'gzip'],
  [{ enabled: false, 'mime-types': '*/*', 'min-response-size': '1B' }, undefined],
])('with %j, a small application/problem+json has the coding %s', async (compression, coding) => {
  answerWith({ 'Content-Type': 'application/problem+json' }, '{}');
  const { headers } = await (await gatewayWith(compression)).call('/api/a', { headers: gzip });

  expect(headers['content-encoding']).toBe(coding);
});
