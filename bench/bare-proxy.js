// The least that a proxy on node:http and undici can do, and so the ceiling for Gatefold's own path.
import { createServer } from 'node:http';
import { Pool } from 'undici';

const [port, upstream] = process.argv.slice(2);
const pool = new Pool(upstream, { headersTimeout: 0, bodyTimeout: 0 });

function forwardedHeaders({ headers: { host }, socket }) {
  return {
    forwarded: `proto=http;host="${host}";for="${socket.remoteAddress}:${socket.remotePort}"`,
    'x-forwarded-for': socket.remoteAddress,
    'x-forwarded-proto': 'http',
    'x-forwarded-host': host,
    'x-forwarded-port': port,
    'x-forwarded-prefix': '/api',
  };
}

createServer((request, response) => {
  const { method, url } = request;
  if (!url.startsWith('/api/')) return response.writeHead(404).end();
  pool.dispatch(
    { method, path: url.slice('/api'.length), headers: forwardedHeaders(request) },
    {
      onConnect() {},
      onHeaders: (status, headers) => response.writeHead(status, headers.map(String)),
      onData: (chunk) => void response.write(chunk),
      onComplete: () => response.end(),
      onError: () => response.destroy(),
    },
  );
}).listen(Number(port), '127.0.0.1');
