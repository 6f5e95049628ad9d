import { createServer } from 'node:https';
import { join } from 'node:path';
import { load } from '../config/load.js';
import { startRouteTo } from '../routing/set-up.js';
import { serve } from '../support/http.js';
import { describeWith } from '../support/needs.js';
import { makeCertificates, serveMutualTls } from './certificates.js';

describeWith('openssl', 'an https service', () => {
  let certificates, callWith;
  const trusted = { 'trusted-x509-certificates': 'service.crt' };
  const bundles = {
    'spring.ssl.bundle.pem.text': {
      keystore: { certificate: 'gateway.crt', 'private-key': 'gateway.key' },
      truststore: { certificate: 'service.crt' },
    },
    'spring.ssl.bundle.jks.stores': {
      keystore: { location: 'gateway.p12', password: '007007' },
      truststore: { location: 'trust.p12', password: '007007' },
    },
  };

  beforeAll(async () => {
    certificates = makeCertificates();
    const { run } = certificates;
    run('openssl', 'pkcs12 -export -in gateway.crt -inkey gateway.key -out gateway.p12 -passout pass:007007');
    run('openssl', 'pkcs12 -export -nokeys -in service.crt -out trust.p12 -passout pass:007007');
    run('openssl', 'x509 -in service.crt -outform der -out service.cer');
    callWith = await serveMutualTls(certificates);
  });

  test('with an unknown certificate gives 502, and the log says why', async () => {
    const { status, logs } = await callWith({});

    expect(status).toBe(502);
    expect(logs).toContainEqual(expect.objectContaining({ cause: expect.stringMatching(/self-signed/) }));
  });

  test('is reached once its certificate is trusted, also with the Host preserved', async () => {
    const { port } = await serve(
      createServer(certificates.identity('service'), ({ headers }, response) => response.end(headers.host)),
    );
    const trust = { 'httpclient.ssl.trusted-x509-certificates': [join(certificates.folder, 'service.crt')] };
    const gateway = await startRouteTo(`https://127.0.0.1:${port}`, ['PreserveHostHeader'], trust);

    expect((await gateway.call('/', { headers: { Host: 'public.test' } })).text).toBe('public.test');
  });

  test.each([
    [{ 'httpclient.ssl.use-insecure-trust-manager': true }, 'a stranger'],
    [{ 'httpclient.ssl.trusted-x509-certificates': 'gateway.crt, service.cer' }, 'a stranger'],
    [
      { 'httpclient.ssl': { ...trusted, 'key-store': 'gateway.p12', 'key-store-password': '007007' } },
      'gateway',
    ],
    [{ 'httpclient.ssl.ssl-bundle': 'text' }, 'gateway'],
    [{ 'httpclient.ssl.ssl-bundle': 'stores' }, 'gateway'],
    [{ 'mvc.http-client.ssl-bundle': 'text' }, 'gateway'],
  ])('is reached with %j, by %s', async (settings, caller) => {
    expect((await callWith(settings, bundles)).text).toBe(caller);
  });

  test("is checked against the listed certificates, and not the bundle's, if there are both", async () => {
    const ssl = { 'ssl-bundle': 'text', 'trusted-x509-certificates': 'gateway.crt' };

    expect((await callWith({ 'httpclient.ssl': ssl }, bundles)).status).toBe(502);
  });

  test.each([
    [{ 'key-store': 'absent.p12' }, /absent\.p12 \(ENOENT\)/],
    [{ 'key-store': 'gateway.p12', 'key-store-password': 'wrong' }, /Check .*key-store-password/],
    [{ 'ssl-bundle': 'test' }, /no bundle "test".*Did you mean "text"/],
  ])('is not called with %j: start-up stops', async (ssl, message) => {
    await expect(callWith({ 'httpclient.ssl': { ...trusted, ...ssl } }, bundles)).rejects.toThrow(message);
  });

  test('stops start-up if a listed certificate is none', async () => {
    const ssl = { 'trusted-x509-certificates': ['service.crt', 'gateway.p12'] };

    await expect(callWith({ 'httpclient.ssl': { ...trusted, ...ssl } }, bundles)).rejects.toThrow(
      '[1] is no certificate',
    );
  });

  test('may have its certificate on the classpath, which is beside the file', async () => {
    const { settings, faults } = await load({
      'src/main/resources/application.yml': `spring.cloud.gateway.httpclient.ssl.trusted-x509-certificates:
        - classpath:tls/a.crt
        - classpath:tls/absent.crt`,
      'src/main/resources/tls/a.crt': certificates.read('service.crt'),
    });

    expect(settings.traffic.httpclient.tls.ca).toEqual([certificates.read('service.crt')]);
    expect(faults).toEqual(['invalid-ssl src/main/resources/application.yml:3']);
  });
});
