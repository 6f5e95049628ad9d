import { readFileSync } from 'node:fs';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import { messageOf } from '../../core/errors.js';
import { resourcePath } from '../locations.js';
import { isError, reportTo, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { readValue } from '../read-value.js';
import { isJks, jksIdentity, trustedCertificates } from './key-stores.js';

/** Where a key, its certificate and the trusted authorities are configured: as PEM, or in stores. */
type TlsKeys = Record<
  'cert' | 'key' | 'keyPassword' | 'store' | 'storePassword' | 'storedKeyPassword' | TrustKey,
  Properties
>;
type TrustKey = 'ca' | 'trustStore' | 'trustStorePassword';

export const reportTlsFault = (view: Properties, message: string, problems: Problem[]): undefined =>
  reportTo(problems, view.originOf('')).error('invalid-ssl', message);

/** The keys as `server.ssl` has them. `httpclient.ssl` names its key store alike. */
export function keysUnder(ssl: Properties): TlsKeys {
  return {
    cert: ssl.at('certificate'),
    key: ssl.at('certificate-private-key'),
    keyPassword: ssl.at('certificate-private-key-password'),
    store: ssl.at('key-store'),
    storePassword: ssl.at('key-store-password'),
    storedKeyPassword: ssl.at('key-password'),
    ca: ssl.at('trust-certificate'),
    trustStore: ssl.at('trust-store'),
    trustStorePassword: ssl.at('trust-store-password'),
  };
}

export function keysOfBundle(properties: Properties, name: string): TlsKeys {
  const pem = properties.at(`spring.ssl.bundle.pem.${name}`);
  const jks = properties.at(`spring.ssl.bundle.jks.${name}`);
  return {
    cert: pem.at('keystore.certificate'),
    key: pem.at('keystore.private-key'),
    keyPassword: pem.at('keystore.private-key-password'),
    store: jks.at('keystore.location'),
    storePassword: jks.at('keystore.password'),
    storedKeyPassword: jks.at('key.password'),
    ca: pem.at('truststore.certificate'),
    trustStore: jks.at('truststore.location'),
    trustStorePassword: jks.at('truststore.password'),
  };
}

/** A key and its certificate, proved to work. Nothing if none is configured, or after reporting an error. */
export function loadIdentity(
  keys: TlsKeys,
  cwd: string,
  problems: Problem[],
): SecureContextOptions | undefined {
  const found: Problem[] = [];
  const identity = keys.cert.text('') ? pemIdentity(keys, cwd, found) : storedIdentity(keys, cwd, found);
  problems.push(...found);
  return found.some(isError) ? undefined : identity;
}

function pemIdentity(keys: TlsKeys, cwd: string, problems: Problem[]): SecureContextOptions | undefined {
  const [cert, key] = [keys.cert, keys.key].map((view) => loadResource(view, cwd, problems));
  const identity = { cert, key, passphrase: readValue(keys.keyPassword, problems) };
  if (problems.some(isError)) return undefined;
  try {
    if (!key) throw new Error('the key is not set');
    createSecureContext(identity);
    return identity;
  } catch (error) {
    const message = `${keys.cert.name} and ${keys.key.name} cannot be used (${messageOf(error)}). Check that both are PEM and belong together, and the key's password.`;
    return reportTlsFault(keys.cert, message, problems);
  }
}

function storedIdentity(keys: TlsKeys, cwd: string, problems: Problem[]): SecureContextOptions | undefined {
  const store = loadResource(keys.store, cwd, problems);
  const passphrase = readValue(keys.storePassword, problems);
  const keyPassword = readValue(keys.storedKeyPassword, problems) ?? passphrase ?? '';
  if (!store || problems.some(isError)) return undefined;
  try {
    const identity = isJks(store) ? jksIdentity(store, keyPassword) : { pfx: store, passphrase };
    createSecureContext(identity);
    return identity;
  } catch (error) {
    const message =
      `${keys.store.name} cannot be opened (${messageOf(error)}). Check ${keys.storePassword.name}, and that the file is ` +
      'JKS, or PKCS12 with AES encryption. To convert it: keytool -importkeystore -srckeystore OLD -destkeystore NEW.p12 -deststoretype PKCS12';
    return reportTlsFault(keys.store, message, problems);
  }
}

/** The trusted authorities. Nothing if none is configured, or after reporting an error. */
export function loadTrust(keys: TlsKeys, cwd: string, problems: Problem[]): SecureContextOptions['ca'] {
  if (keys.ca.text('')) return loadResource(keys.ca, cwd, problems);
  const store = loadResource(keys.trustStore, cwd, problems);
  try {
    return store && trustedCertificates(store, readValue(keys.trustStorePassword, problems) ?? '');
  } catch (error) {
    const message = `${keys.trustStore.name} cannot be opened (${messageOf(error)}). Check ${keys.trustStorePassword.name}, and that the file is JKS or PKCS12.`;
    return reportTlsFault(keys.trustStore, message, problems);
  }
}

/** The bytes of a Spring resource, or of the PEM text or `base64:` that stands in its place. */
export function loadResource(
  view: Properties,
  cwd: string,
  problems: Problem[],
  location = readValue(view, problems),
): Buffer | undefined {
  if (!location) return undefined;
  if (location.includes('-----BEGIN ')) return Buffer.from(location);
  if (location.startsWith('base64:')) return Buffer.from(location.slice('base64:'.length), 'base64');
  const path = resourcePath(location.trim(), view.originOf(''), cwd);
  try {
    return readFileSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const message = `${view.name}: cannot read ${path} (${code}). Put the file there, or correct the path.`;
    return reportTlsFault(view, message, problems);
  }
}
