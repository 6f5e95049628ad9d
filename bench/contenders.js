// Every contender matches /api/**, strips that prefix and adds the same six forwarded headers.
import { join } from 'node:path';
import { install, root } from '../scripts/prepare.js';
import { buildJar, javaArguments } from '../test/support/jvm.js';
import { baselineRoot } from './baseline.js';
import { contenderCore } from './machine.js';
import { nginxProgram } from './nginx.js';
import { freePort, launch } from './servers.js';

export const routeTo = (service, id = 'api') => ({
  id,
  uri: service.url,
  predicates: [`Path=/${id}/**`],
  filters: ['StripPrefix=1'],
});

export const configFor = (routes, properties) =>
  JSON.stringify({ 'spring.cloud.gateway.server.webflux.routes': routes, ...properties }, null, 1);

export async function launchPinned(programFor, readyPath = '/api/item') {
  const port = await freePort();
  const { command, files } = programFor(port);
  return launch({ command: ['taskset', '--cpu-list', contenderCore, ...command], files, port, readyPath });
}

/** The `gatefold serve` that is built in `checkout`, with its defaults but for `properties`. */
export function startGatefold(routes, { properties, readyPath, checkout = root } = {}) {
  const serve = [process.execPath, join(checkout, 'dist/cli/main.js'), 'serve', '--server.address=127.0.0.1'];
  const files = { 'application.yml': configFor(routes, properties) };
  return launchPinned((port) => ({ command: [...serve, '--port', `${port}`], files }), readyPath);
}

function startScript(name, upstream) {
  const script = join(root, 'bench', name);
  return launchPinned((port) => ({ command: [process.execPath, script, `${port}`, upstream.url] }));
}

function startFastify(upstream) {
  install(join(root, 'bench'));
  return startScript('fastify-proxy.js', upstream);
}

const startNginx = (upstream) =>
  launchPinned((port) =>
    nginxProgram(`
      upstream service { server ${new URL(upstream.url).host}; keepalive 128; keepalive_requests 1000000000; }
      server {
        listen 127.0.0.1:${port} backlog=4096;
        location /api/ {
          proxy_pass http://service/;
          proxy_http_version 1.1;
          proxy_set_header Connection "";
          proxy_set_header Forwarded 'proto=$scheme;host="$http_host";for="$remote_addr:$remote_port"';
          proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for;
          proxy_set_header X-Forwarded-Proto $scheme;
          proxy_set_header X-Forwarded-Host $http_host;
          proxy_set_header X-Forwarded-Port $server_port;
          proxy_set_header X-Forwarded-Prefix /api;
        }
      }`),
  );

async function startSpring(upstream) {
  const jar = await buildJar('gateway');
  // Spring adds forwarded headers only for a peer that it trusts.
  const trust = { 'spring.cloud.gateway.server.webflux.trusted-proxies': '127\\.0\\.0\\.1' };
  const files = { 'application.yml': configFor([routeTo(upstream)], trust) };
  return launchPinned((port) => ({ command: ['java', ...javaArguments(jar, { port })], files }));
}

/** `warmUp` is counted in rounds. A JVM that compiles on the core that also serves needs many. */
export const peers = {
  baseline: {
    start: (upstream) => startGatefold([routeTo(upstream)], { checkout: baselineRoot() }),
    warmUp: 2,
  },
  bare: { start: (upstream) => startScript('bare-proxy.js', upstream), warmUp: 2 },
  fastify: { start: startFastify, warmUp: 2 },
  nginx: { start: startNginx, warmUp: 1 },
  spring: { start: startSpring, warmUp: 30 },
};

/** Gatefold and the named peers, as pairs of name and contender. */
export const contendersWith = (names) => [
  ['gatefold', { start: (upstream) => startGatefold([routeTo(upstream)]), warmUp: 2 }],
  ...names.map((name) => [name, peers[name]]),
];

/** Throws unless a started contender does the work that all of them must do. */
export async function checkWork(name, { url }) {
  const { host, port } = new URL(url);
  const seen = await (await fetch(`${url}/api/forwarded`)).text();
  const expected = `127.0.0.1 http ${host} ${port} /api proto=http;host="${host}";for="127.0.0.1:`;
  if (!seen.startsWith(expected)) throw new Error(`${name} forwarded "${seen}", not "${expected}..."`);
}
