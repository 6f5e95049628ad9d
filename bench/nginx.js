import { findProgram } from '../test/support/programs.js';
import { freePort, launch } from './servers.js';

const SMALL_REPLY = '{"id":7,"name":"A small reply","price":12.5,"inStock":true}';

/** How to run nginx as one process, with `http` as the body of its http block. */
export function nginxProgram(http) {
  const temporaryPaths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (use) => `${use}_temp_path ${use};`,
  );
  const config = `
    daemon off; master_process off; pid nginx.pid;
    events { worker_connections 4096; }
    http {
      access_log off; keepalive_requests 1000000000; keepalive_timeout 1h;
      ${temporaryPaths.join(' ')}
      ${http}
    }`;
  return {
    command: [findProgram('nginx'), '-p', '.', '-c', 'nginx.conf', '-e', 'stderr'],
    files: { 'nginx.conf': config },
  };
}

/** The service behind every contender. `/item` is a small reply, and `/forwarded` repeats the forwarded headers. */
export async function startUpstream() {
  const port = await freePort();
  const forwarded = ['for', 'proto', 'host', 'port', 'prefix'].map((name) => `$http_x_forwarded_${name}`);
  const program = nginxProgram(`
    server {
      listen 127.0.0.1:${port} backlog=4096;
      default_type application/json;
      location = /item { return 200 '${SMALL_REPLY}'; }
      location = /forwarded { return 200 '${forwarded.join(' ')} $http_forwarded'; }
      location / { return 404; }
    }`);
  return launch({ ...program, port, readyPath: '/item' });
}
