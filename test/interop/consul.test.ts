import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { consulContract } from '../discovery/contracts/consul.js';
import { registryContract } from '../discovery/contracts/registry.js';
import { trafficContract } from '../discovery/contracts/traffic.js';
import { consulDriver } from '../discovery/drivers/consul.js';
import { account } from '../discovery/fakes/fake-server.js';
import { onCleanup, tempFolder } from '../support/cleanup.js';
import { freePort } from '../support/http.js';
import { until } from '../support/until.js';

const program = fileURLToPath(new URL('../../interop/consul/target/consul', import.meta.url));

async function startConsul() {
  const [port, server, serf] = [await freePort(), await freePort(), await freePort()];
  const config = {
    bind_addr: '127.0.0.1',
    client_addr: '127.0.0.1',
    ports: { http: port, server, serf_lan: serf, serf_wan: -1, dns: -1, grpc: -1, grpc_tls: -1 },
    disable_update_check: true,
    connect: { enabled: false },
    acl: {
      enabled: true,
      default_policy: 'deny',
      tokens: { initial_management: account.password, agent: account.password },
    },
  };
  const cwd = tempFolder({ 'agent.json': JSON.stringify(config) });
  const child = spawn(program, ['agent', '-dev', '-config-file', 'agent.json'], {
    cwd,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const closed = once(child, 'close');
  const stop = async () => {
    child.kill('SIGKILL');
    await closed;
  };
  onCleanup(stop);
  return { url: `http://127.0.0.1:${port}`, port, stop };
}

function suite() {
  let driver;
  beforeAll(async () => {
    driver = consulDriver(await startConsul());
    await until(async () => expect(await driver.listed('consul')).toHaveLength(1));
  });

  registryContract(() => driver);
  consulContract(() => driver);
  describe('behind a gateway', () => trafficContract(() => driver));
}

// Compiling Consul takes longer than all the other suites together, so it is not done unasked.
if (existsSync(program)) {
  describe('Consul', suite);
} else {
  const advice = 'go build -C interop/consul -o target/consul github.com/hashicorp/consul';
  process.stderr.write(`Skipped "Consul": build it with: ${advice}\n`);
  describe.skip('Consul', suite);
}
