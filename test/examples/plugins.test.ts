import { fileURLToPath } from 'node:url';
import { startCli } from '../support/cli.js';
import { call, freePort, serve, serveEcho } from '../support/http.js';

async function runExample(name, args, env) {
  const file = fileURLToPath(new URL(`../../examples/${name}/application.yml`, import.meta.url));
  const quiet = ['--port', '0', '--gatefold.docs.enabled=false'];
  const { url } = await startCli(['serve', '-c', file, ...quiet, ...args], { env });
  return (path, request) => call(url, path, request);
}

describe('routes-in-code', () => {
  let send;
  beforeAll(async () => {
    const backend = await serve((request, response) => {
      if (request.url !== '/slow') response.end(`${request.url} ${request.headers.hello}`);
    });
    send = await runExample('routes-in-code', [`--backend.url=${backend.url}`]);
  });

  test('routes from code and from the file are live together', async () => {
    expect((await send('/get')).text).toBe('/get World');
    expect((await send('/status/7')).text).toBe('/status/7 undefined');
  });

  test("a slow reply gives 504, or the fallback handler's answer", async () => {
    const [guarded, cushioned] = await Promise.all([
      send('/slow', { headers: { Host: 'www.example.test' } }),
      send('/slow', { headers: { Host: 'www.fallback.test' } }),
    ]);

    expect(guarded.status).toBe(504);
    expect(cushioned).toMatchObject({ status: 200, text: 'fallback' });
  });
});

describe('joined-reply', () => {
  test('calls both services by name, with the session cookie and no other', async () => {
    const [books, ratings] = await Promise.all([serveEcho('books'), serveEcho('ratings')]);
    const send = await runExample('joined-reply', [
      `--books.url=${books.url}`,
      `--ratings.url=${ratings.url}`,
    ]);

    const { json } = await send('/combined?bookId=1', { headers: { Cookie: 'theme=dark; SESSION=abc' } });

    expect(json).toMatchObject({
      book: { name: 'books', url: '/books/1', headers: { cookie: 'SESSION=abc' } },
      ratings: { name: 'ratings', url: '/ratings?bookId=1', headers: { cookie: 'SESSION=abc' } },
    });
    expect((await send('/combined?bookId=../admin')).status).toBe(400);
  });

  test('gives 502 while one of them is down', async () => {
    const books = await serveEcho();
    const down = `http://127.0.0.1:${await freePort()}`;
    const send = await runExample('joined-reply', [`--books.url=${books.url}`, `--ratings.url=${down}`]);

    expect((await send('/combined?bookId=1')).status).toBe(502);
  });
});

test('own-filter: the filter, predicate and key resolver work under their names', async () => {
  const backend = await serveEcho();
  const send = await runExample('own-filter', [`--backend.url=${backend.url}`], { ORDERS_KEY: 'sesame' });
  const order = (tenant, key) => send('/orders/1', { headers: { 'X-Tenant': tenant, 'X-Api-Key': key } });

  expect((await order('east', 'sesame')).status).toBe(404);
  expect((await order('north', 'wrong')).status).toBe(401);
  expect(backend.received).toEqual([]);

  for (const tenant of ['north', 'south']) {
    const reply = await order(tenant, 'sesame');
    expect(reply.headers['x-ratelimit-remaining']).toBe('19');
    expect(reply.json.headers).not.toHaveProperty('x-api-key');
  }
});
