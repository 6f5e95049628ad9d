import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { decodeJwt } from 'jose';
import { fetchIn, signOut } from '../hub/sign-in/browser.js';
import { startManualExample } from '../hub/sign-in/manual-example.js';
import { onCleanup } from '../support/cleanup.js';
import { freePort } from '../support/http.js';
import { QUICK_START } from '../support/jvm.js';
import { until } from '../support/until.js';

const project = fileURLToPath(new URL('../../interop/keycloak', import.meta.url));
const secret = 'a-client_secret';
const startLimit = 600_000;

const user = (username, role) => ({
  username,
  enabled: true,
  firstName: username,
  lastName: 'Example',
  email: `${username}@example.test`,
  credentials: [{ type: 'password', value: 'secret' }],
  realmRoles: [role],
});

const realmFor = (hubUrl) => ({
  realm: 'staff',
  enabled: true,
  roles: { realm: [{ name: 'staff' }, { name: 'partner' }] },
  users: [user('ada', 'staff'), user('bob', 'partner')],
  clients: [
    {
      clientId: 'portal',
      secret,
      redirectUris: [`${hubUrl}/_gatefold/sign-in/callback`],
      directAccessGrantsEnabled: true,
      protocolMappers: [
        {
          name: 'audience',
          protocol: 'openid-connect',
          protocolMapper: 'oidc-audience-mapper',
          config: { 'included.client.audience': 'portal', 'access.token.claim': 'true' },
        },
      ],
    },
    { clientId: 'other', secret, directAccessGrantsEnabled: true },
  ],
});

async function startKeycloak(port, realm) {
  await promisify(execFile)('mvn', ['--batch-mode', '--quiet', 'package'], { cwd: project });
  const unpacked = join(project, 'target/keycloak');
  const home = join(unpacked, readdirSync(unpacked).at(-1));
  mkdirSync(join(home, 'data/import'), { recursive: true });
  writeFileSync(join(home, 'data/import/realm.json'), JSON.stringify(realm));
  const args = [
    'start-dev',
    '--import-realm',
    '--db=dev-mem',
    '--http-host=127.0.0.1',
    `--http-port=${port}`,
  ];
  const child = spawn(join(home, 'bin/kc.sh'), args, {
    env: { ...process.env, JAVA_OPTS: [...QUICK_START, '-Xmx512m'].join(' ') },
    detached: true,
  });
  const closed = once(child, 'close');
  let log = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (log += text));
  onCleanup(async () => {
    if (child.exitCode === null) process.kill(-child.pid, 'SIGKILL');
    await closed;
  });
  await until(() => child.exitCode !== null || log.includes('Listening on'), startLimit);
  if (child.exitCode !== null) throw new Error(`Keycloak did not start:\n${log}`);
}

let hub, issuer;
beforeAll(async () => {
  const port = await freePort();
  issuer = `http://127.0.0.1:${port}/realms/staff`;
  hub = await startManualExample(issuer, secret);
  await startKeycloak(port, realmFor(hub.url));
}, startLimit);

test("each account sees what its realm role allows, and Send carries that account's token", async () => {
  const seen = [];
  for (const account of ['ada', 'bob']) {
    const { services, authorization } = await hub.visitAs(account);
    seen.push([decodeJwt(authorization.replace('Bearer ', '')).preferred_username, services]);
  }
  expect(seen).toEqual([
    ['ada', ['payroll', 'shop']],
    ['bob', ['shop']],
  ]);
});

test('after a sign-out, Keycloak asks for the password again', async () => {
  const { page } = await hub.visitAs('ada');
  await signOut(page);
  expect((await fetchIn(page, '_gatefold/services')).status).toBe(401);
  await page.reload();
  await page.getByRole('button', { name: 'your account' }).click();
  await page.waitForURL(`${issuer}/**`);
  expect(await page.locator('[name=password]').count()).toBe(1);
});

test("a tool's token counts only if it is meant for the portal", async () => {
  async function servicesFor(clientId) {
    const body = new URLSearchParams({
      grant_type: 'password',
      client_id: clientId,
      client_secret: secret,
      username: 'bob',
      password: 'secret',
    });
    const answer = await (
      await fetch(`${issuer}/protocol/openid-connect/token`, { method: 'POST', body })
    ).json();
    return (
      await hub.call('/_gatefold/services', { headers: { Authorization: `Bearer ${answer.access_token}` } })
    ).json;
  }
  expect(await servicesFor('portal')).toMatchObject([{ id: 'shop' }]);
  expect(await servicesFor('other')).toMatchObject({ status: 401, message: expect.stringContaining('aud') });
});
