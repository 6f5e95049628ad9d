import proxy from '@fastify/http-proxy';
import fastify from 'fastify';

const [port, upstream] = process.argv.slice(2);

function rewriteRequestHeaders({ ip, host, protocol, socket }, headers) {
  headers.forwarded = `proto=${protocol};host="${host}";for="${ip}:${socket.remotePort}"`;
  headers['x-forwarded-for'] = ip;
  headers['x-forwarded-proto'] = protocol;
  headers['x-forwarded-host'] = host;
  headers['x-forwarded-port'] = port;
  headers['x-forwarded-prefix'] = '/api';
  return headers;
}

await fastify()
  .register(proxy, { upstream, prefix: '/api', replyOptions: { rewriteRequestHeaders } })
  .listen({ host: '127.0.0.1', port: Number(port) });
