import { EventEmitter, once } from 'node:events';
import { text } from 'node:stream/consumers';
import { serve } from '../../support/http.js';

export const account = { username: 'operator', password: 's3cr@t+word' };

export const basicAuth = `Basic ${btoa(`${account.username}:${account.password}`)}`;

/**
 * Serves `answer(request)`, which gives `[status, body, headers]`. While `fake.fault` is set, that
 * handler answers instead. `stop()` closes the port and `start()` opens it again.
 */
export async function serveFake(answer) {
  const changes = new EventEmitter().setMaxListeners(0);

  async function handle(req, res) {
    const { pathname, searchParams } = new URL(req.url, 'http://fake');
    const body = await text(req).catch(() => '');
    const isForm = req.headers['content-type']?.includes('urlencoded');
    const params = Object.fromEntries([...searchParams, ...new URLSearchParams(isForm ? body : '')]);
    const hungUp = once(res, 'close').then(() => false);
    const nextChange = () => Promise.race([once(changes, 'change'), hungUp]);
    const { method, headers } = req;
    const request = {
      method,
      path: decodeURIComponent(pathname),
      params,
      query: searchParams,
      headers,
      body,
      nextChange,
    };
    fake.requests.push({ ...request, at: performance.now() });
    if (fake.fault) return fake.fault(req, res);

    const [status, content = '', extraHeaders] = await answer(request);
    res.writeHead(status, extraHeaders).end(typeof content === 'string' ? content : JSON.stringify(content));
  }

  let server = await serve(handle);
  const fake = {
    url: server.url,
    port: server.port,
    requests: [],
    fault: undefined,
    announceChange: () => changes.emit('change'),
    dropConnections: () => server.server.closeAllConnections(),
    stop: () => server.close(),
    start: async () => (server = await serve(handle, fake.port)),
  };
  return fake;
}
