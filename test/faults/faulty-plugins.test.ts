import { once } from 'node:events';
import { Readable } from 'node:stream';
import { GatewayError, reply } from '../../src/index.js';
import { startRouter } from '../routing/set-up.js';
import { tempFolder } from '../support/cleanup.js';
import { withRoutes } from '../support/gateway.js';
import { call, serve, serveEcho } from '../support/http.js';
import { until } from '../support/until.js';
import { closing, routeTo, serveProcess } from './set-up.js';

const cors = { 'globalcors.cors-configurations.[/**].allowed-origins': 'https://app.test' };
const fromApp = { headers: { Origin: 'https://app.test' } };
const throwing = (thrown) => () => {
  throw thrown;
};

describe.each([
  ['with globalcors', cors],
  ['without it', {}],
])('a handler, %s,', (_, settings) => {
  let gateway, handler;
  beforeAll(async () => {
    const plugin = (api) => api.handle('/own', () => handler());
    gateway = await startRouter(withRoutes([], settings), { plugins: [plugin] });
  });

  test.each([
    ['nothing', () => undefined, 'gave no reply'],
    ['text', () => 'hello', 'gave no reply'],
    ['plain headers', () => ({ status: 200, headers: {} }), 'gave no reply'],
    ['text as the body', () => ({ ...reply(200), body: 'hello' }), 'must be a Buffer'],
    ['an interim status', () => reply(100), 'the status 100'],
    ['a header with a line break', () => reply(204, undefined, { Note: 'a\nb' }), 'Invalid character'],
  ])('that returns %s gives 500, and the log says why', async (_, faulty, reason) => {
    handler = faulty;

    const { status, headers } = await gateway.call('/own', { ...fromApp, method: 'HEAD' });

    expect(status).toBe(500);
    const entry = gateway.logs.find(({ requestId }) => requestId === headers['x-request-id']);
    expect(entry.err.message).toContain(reason);
  });

  test.each([
    ['a stream of objects', () => ({ ...reply(200), body: Readable.from([{}]) })],
    [
      'a stream that stops short',
      () => ({
        ...reply(200),
        body: new Readable({
          read() {
            this.destroy();
          },
        }),
      }),
    ],
    ['a value that has no text', throwing(Object.create(null))],
    ['a refusal that HTTP cannot carry', throwing(new GatewayError(7, 'No', { headers: { 'a b': 'c' } }))],
  ])('that gives %s fails that request alone', async (_, faulty) => {
    handler = faulty;
    const outcome = await gateway.call('/own', fromApp).catch((error) => error);
    expect([500, 'ECONNRESET']).toContain(outcome.status ?? outcome.code);

    handler = () => reply(200, 'well');
    expect((await gateway.call('/own', fromApp)).text).toBe('well');
  });
});

test.each(['request', 'response'])('an async %s hook that refuses is obeyed', async (hook) => {
  const refusal = { name: 'Refusal', [hook]: () => Promise.reject(new GatewayError(403, 'Not you')) };
  const gateway = await startRouter(withRoutes([routeTo(await serveEcho())]), {
    plugins: [(api) => api.globalFilter(refusal)],
  });

  expect((await gateway.call('/api/a')).status).toBe(403);
});

test.each([
  ['fails on it', { response: throwing(new Error('Oops')) }],
  ['answers in its place', { around: (exchange, next) => next(exchange).then(() => reply(200)) }],
])("a service's stream is closed when a filter %s", async (_, filter) => {
  const service = await serve((_request, response) => response.write('endless'));
  const gateway = await startRouter(withRoutes([routeTo(service)]), {
    plugins: [(api) => api.globalFilter({ name: 'Faulty', ...filter })],
  });
  const closed = once(service.server, 'request').then(([, response]) =>
    closing(response).then(() => response),
  );

  await gateway.call('/api/events');

  expect((await closed).writableFinished).toBe(false);
});

test('an error that a plugin throws outside any request is logged, and the gateway goes on', async () => {
  const folder = tempFolder({
    'stray.mjs': `export default ({ handle, reply }) => handle('/stray', () => {
      setTimeout(() => { throw new Error('from a timer'); });
      Promise.reject(new Error('from a promise'));
      return reply(200);
    });`,
  });
  const gateway = await serveProcess({ gatefold: { plugins: `${folder}/stray.mjs`, 'docs.enabled': false } });

  await call(gateway.url, '/stray');

  await until(() => expect(gateway.output.stdout).toMatch(/from a promise.*from a timer/s));
  expect((await call(gateway.url, '/actuator/health')).status).toBe(200);
});
