// The stores here are written by Java's own keytool.
import { once } from 'node:events';
import { get } from 'node:https';
import { makeCertificates, serveMutualTls } from '../proxy/certificates.js';
import { startRouter } from '../routing/set-up.js';
import { describeWith } from '../support/needs.js';

describeWith(['java', 'openssl'], "Java's key stores", () => {
  let certificates, callWith;

  beforeAll(async () => {
    certificates = makeCertificates();
    const { run } = certificates;
    const trust = (store, type, flags = '') =>
      run(
        'keytool',
        `${flags}-importcert -noprompt -file service.crt -keystore ${store} -storetype ${type} -storepass 007007`,
      );
    trust('trust.jks', 'JKS');
    trust('trust.p12', 'PKCS12');
    trust('java8.p12', 'PKCS12', '-J-Dkeystore.pkcs12.legacy ');
    run(
      'openssl',
      'pkcs12 -export -name own -in gateway.crt -inkey gateway.key -out gateway.p12 -passout pass:007007',
    );
    run(
      'keytool',
      '-importkeystore -srckeystore gateway.p12 -srcstorepass 007007 -srcalias own ' +
        '-destkeystore gateway.jks -deststoretype JKS -deststorepass 007007 -destkeypass another',
    );
    callWith = await serveMutualTls(certificates);
  }, 120_000);

  test.each(['trust.jks', 'trust.p12', 'java8.p12'])(
    'a bundle of a JKS key store and %s',
    async (location) => {
      const bundle = {
        key: { password: 'another' },
        keystore: { location: 'gateway.jks', password: '007007' },
        truststore: { location, password: '007007' },
      };
      const reply = await callWith(
        { 'httpclient.ssl.ssl-bundle': 'own' },
        { 'spring.ssl.bundle.jks.own': bundle },
      );

      expect(reply.text).toBe('gateway');
    },
  );

  test('a wrong password is named', async () => {
    const ssl = { 'key-store': 'gateway.jks', 'key-store-password': '007007' };
    await expect(callWith({ 'httpclient.ssl': ssl })).rejects.toThrow('the password is wrong');
  });

  test('the listener serves from one, and admits the clients that a trust store vouches for', async () => {
    const ssl = {
      'key-store': 'gateway.jks',
      'key-store-password': '007007',
      'key-password': 'another',
      'client-auth': 'need',
      'trust-store': 'trust.jks',
    };
    const { url } = await startRouter({ 'server.ssl': ssl }, { cwd: certificates.folder });
    const callAs = (name) =>
      once(
        get(url, { agent: false, ca: certificates.read('gateway.crt'), ...certificates.identity(name) }),
        'response',
      );

    expect((await callAs('service'))[0].resume().statusCode).toBe(404);
    await expect(callAs('gateway')).rejects.toThrow();
  });
});
