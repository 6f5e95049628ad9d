import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:https';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { tempFolder } from '../../support/cleanup.js';
import { startGateway, withRoutes } from '../../support/gateway.js';
import { serveEcho } from '../../support/http.js';
import { describeWith } from '../../support/needs.js';
import { load } from '../load.js';

describeWith('openssl', 'server.ssl', () => {
  let cwd;
  let service;
  const read = (name) => readFileSync(join(cwd, name));
  const pem = { certificate: 'server.crt', 'certificate-private-key': 'file:server.key' };

  beforeAll(async () => {
    cwd = tempFolder();
    service = await serveEcho();
    const openssl = (line) => execFileSync('openssl', line.split(' '), { cwd, stdio: 'pipe' });
    for (const name of ['server', 'client']) {
      const key = `-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key`;
      openssl(`req -x509 ${key} -out ${name}.crt -subj /CN=${name} -addext subjectAltName=IP:127.0.0.1`);
    }
    openssl('pkcs12 -export -in server.crt -inkey server.key -out server.p12 -passout pass:007007');
    openssl('pkcs8 -topk8 -in server.key -out locked.key -passout pass:007007');
    writeFileSync(join(cwd, 'old.jks'), Buffer.from('feedfeed00000002', 'hex'));
  });

  async function serveWith(properties) {
    const routes = withRoutes([{ id: 'all', uri: service.url, predicates: ['Path=/**'] }]);
    const { url } = await startGateway({ ...routes, ...properties, 'gatefold.docs.enabled': false }, { cwd });
    return async (options) => {
      const [reply] = await once(
        get(`${url}/a`, { ca: read('server.crt'), agent: false, ...options }),
        'response',
      );
      return json(reply);
    };
  }

  test.each([
    ['PEM files', { 'server.ssl': pem }],
    [
      'a PEM key with a password',
      {
        'server.ssl': {
          ...pem,
          'certificate-private-key': 'locked.key',
          'certificate-private-key-password': '007007',
        },
      },
    ],
    [
      'a PKCS12 key store',
      { 'server.ssl': { keyStore: 'server.p12', keyStorePassword: '007007', keyStoreType: 'PKCS12' } },
    ],
    [
      'a PEM bundle',
      {
        'server.ssl.bundle': 'web',
        'spring.ssl.bundle.pem.web.keystore': { certificate: 'server.crt', privateKey: 'server.key' },
      },
    ],
    [
      'a PKCS12 bundle',
      {
        'server.ssl.bundle': 'web',
        'spring.ssl.bundle.jks.web.keystore': { location: 'server.p12', password: '007007' },
      },
    ],
  ])('serves HTTPS from %s, and tells the service so', async (_, properties) => {
    const call = await serveWith(properties);
    expect((await call()).headers['x-forwarded-proto']).toBe('https');
  });

  test('needs a client certificate where client-auth says so', async () => {
    const call = await serveWith({
      'server.ssl': { ...pem, 'client-auth': 'NEED', 'trust-certificate': 'client.crt' },
    });
    expect((await call({ cert: read('client.crt'), key: read('client.key') })).url).toBe('/a');
    await expect(call()).rejects.toThrow();
    await expect(call({ cert: read('server.crt'), key: read('server.key') })).rejects.toThrow();
  });

  test('keeps to the enabled protocols', async () => {
    const call = await serveWith({ 'server.ssl': { ...pem, 'enabled-protocols': 'TLSv1.3' } });
    expect((await call()).url).toBe('/a');
    await expect(call({ maxVersion: 'TLSv1.2' })).rejects.toThrow('protocol version');
  });

  test('classpath: is beside the file, and the PEM text may stand in place of a path', async () => {
    const yaml = 'server.ssl: {certificate: classpath:tls/a.crt, certificate-private-key: "${KEY}"}';
    const files = {
      'src/main/resources/application.yml': yaml,
      'src/main/resources/tls/a.crt': read('server.crt'),
    };
    const { settings, problems } = await load(files, { env: { KEY: String(read('server.key')) } });
    expect([settings.server.ssl.cert, problems]).toEqual([read('server.crt'), []]);
  });

  test('a list of ciphers is not passed over in silence', async () => {
    const { problems } = await load('', {
      cwd,
      files: [],
      properties: { 'server.ssl': { ...pem, ciphers: 'A' } },
    });
    expect(problems).toMatchObject([{ severity: 'warning', code: 'ignored-key' }]);
  });

  test('nothing is read while it is switched off', async () => {
    expect(await load('server.ssl: {enabled: false, key-store: absent.p12}')).toMatchObject({
      settings: { server: { ssl: undefined } },
      problems: [],
    });
  });

  test.each([
    [{ enabled: true }, 'has no key'],
    [{ 'key-store': 'absent.p12' }, 'absent.p12 (ENOENT)'],
    [{ 'key-store': 'server.p12', 'key-store-password': 'wrong' }, 'Check server.ssl.key-store-password'],
    [{ 'key-store': 'old.jks' }, 'keytool -importkeystore'],
    [{ ...pem, 'certificate-private-key': 'client.key' }, 'belong together'],
    [{ ...pem, 'certificate-private-key': 'locked.key' }, "the key's password"],
    [{ ...pem, 'client-auth': 'need' }, 'Set server.ssl.trust-certificate'],
  ])('%j stops start-up, and says what to do', async (ssl, advice) => {
    await expect(serveWith({ 'server.ssl': ssl })).rejects.toThrow(advice);
  });
});
