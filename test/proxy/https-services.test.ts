import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { tempFolder } from '../support/cleanup.js';
import { serve } from '../support/http.js';
import { describeWith } from '../support/needs.js';
import { startRouteTo } from '../routing/set-up.js';

describeWith('openssl', 'an https service', () => {
  let uri, certificate;
  beforeAll(async () => {
    const cwd = tempFolder();
    const request =
      'req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=service -addext';
    execFileSync('openssl', [...request.split(' '), 'subjectAltName=IP:127.0.0.1'], { cwd, stdio: 'ignore' });
    certificate = join(cwd, 'cert.pem');
    const keys = { key: readFileSync(join(cwd, 'key.pem')), cert: readFileSync(certificate) };
    const { port } = await serve(createServer(keys, ({ headers }, response) => response.end(headers.host)));
    uri = `https://127.0.0.1:${port}`;
  });

  test('with an unknown certificate gives 502, and the log says why', async () => {
    const gateway = await startRouteTo(uri);

    expect((await gateway.call('/')).status).toBe(502);
    expect(gateway.logs).toContainEqual(
      expect.objectContaining({ cause: expect.stringMatching(/self-signed/) }),
    );
  });

  test('is reached once its certificate is trusted, also with the Host preserved', async () => {
    const trust = { 'httpclient.ssl.trusted-x509-certificates': [certificate] };
    const gateway = await startRouteTo(uri, ['PreserveHostHeader'], trust);

    expect((await gateway.call('/', { headers: { Host: 'public.test' } })).text).toBe('public.test');
  });

  test('is reached with the insecure trust manager', async () => {
    const gateway = await startRouteTo(uri, [], { 'httpclient.ssl.use-insecure-trust-manager': true });

    expect((await gateway.call('/')).status).toBe(200);
  });
});
