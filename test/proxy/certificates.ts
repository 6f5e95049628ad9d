import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { startRouter } from '../routing/set-up.js';
import { tempFolder } from '../support/cleanup.js';
import { withRoutes } from '../support/gateway.js';
import { serve } from '../support/http.js';

/** A folder with NAME.key and a self-signed NAME.crt, for `service` and for `gateway`. */
export function makeCertificates() {
  const folder = tempFolder();
  const run = (program, line) => execFileSync(program, line.split(' '), { cwd: folder, stdio: 'pipe' });
  const read = (name) => readFileSync(join(folder, name));
  for (const name of ['service', 'gateway']) {
    const key = `-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key`;
    const names = `-subj /CN=${name} -addext subjectAltName=IP:127.0.0.1,DNS:${name}.test`;
    run('openssl', `req -x509 ${key} -out ${name}.crt ${names}`);
  }
  return { folder, run, read, identity: (name) => ({ key: read(`${name}.key`), cert: read(`${name}.crt`) }) };
}

/** An https service that answers with the name in its client's certificate, and a way to call it through a gateway. */
export async function serveMutualTls({ folder, identity, read }) {
  const options = {
    ...identity('service'),
    ca: read('gateway.crt'),
    requestCert: true,
    rejectUnauthorized: false,
  };
  const { port } = await serve(
    createServer(options, ({ socket }, response) =>
      response.end(socket.authorized ? socket.getPeerCertificate().subject.CN : 'a stranger'),
    ),
  );
  const route = { id: 'all', uri: `https://127.0.0.1:${port}`, predicates: ['Path=/**'] };
  return async (settings, properties) => {
    const gateway = await startRouter(withRoutes([route], settings), { cwd: folder, properties });
    const { status, text } = await gateway.call('/');
    return { status, text, logs: gateway.logs };
  };
}
