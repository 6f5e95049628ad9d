import { readFileSync } from 'node:fs';
import { createSecureContext, type SecureVersion, type TlsOptions } from 'node:tls';
import { z } from 'zod';
import { resourcePath } from '../locations.js';
import { isError, messageOf, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { readValue } from '../read-value.js';

/** Where each part of the key material is configured. */
type Material = Record<'cert' | 'key' | 'keyPassword' | 'store' | 'storePassword' | 'ca', Properties>;

const switches = z.object({
  clientAuth: z.enum(['none', 'want', 'need']).default('none'),
  enabledProtocols: z.array(z.enum(['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'])).default([]),
  bundle: z.string().optional(),
});

const javaKeyStoreMagic = ['feedfeed', 'cececece'];

/** Reads `server.ssl` with its files, and proves that they make a working TLS context. */
export function readSsl(properties: Properties, cwd: string, problems: Problem[]): TlsOptions | undefined {
  const ssl = properties.at('server.ssl');
  if (ssl.children().length === 0 || !ssl.bind('enabled', z.boolean().default(true), problems))
    return undefined;
  const bound = ssl.bind('', switches, problems);
  if (!bound) return undefined;

  const found: Problem[] = [];
  if (ssl.has('ciphers')) {
    const message =
      "server.ssl.ciphers has no effect. To narrow Node's list, start it with --tls-cipher-list in NODE_OPTIONS.";
    found.push({ severity: 'warning', code: 'ignored-key', message, ...ssl.originOf('ciphers') });
  }
  const material = bound.bundle ? bundleMaterial(properties, bound.bundle) : ownMaterial(ssl);
  const protocols: SecureVersion[] = bound.enabledProtocols.toSorted();
  const options: TlsOptions = {
    ...loadMaterial(material, cwd, found),
    minVersion: protocols.at(0),
    maxVersion: protocols.at(-1),
    requestCert: bound.clientAuth !== 'none',
    rejectUnauthorized: bound.clientAuth === 'need',
  };
  const fault = found.some(isError) ? undefined : findFault(options, material);
  if (fault) found.push({ severity: 'error', code: 'invalid-ssl', message: fault, ...ssl.originOf('') });
  problems.push(...found);
  return found.some(isError) ? undefined : options;
}

function ownMaterial(ssl: Properties): Material {
  return {
    cert: ssl.at('certificate'),
    key: ssl.at('certificate-private-key'),
    keyPassword: ssl.at('certificate-private-key-password'),
    store: ssl.at('key-store'),
    storePassword: ssl.at('key-store-password'),
    ca: ssl.at('trust-certificate'),
  };
}

function bundleMaterial(properties: Properties, name: string): Material {
  const pem = properties.at(`spring.ssl.bundle.pem.${name}`);
  const jks = properties.at(`spring.ssl.bundle.jks.${name}`);
  return {
    cert: pem.at('keystore.certificate'),
    key: pem.at('keystore.private-key'),
    keyPassword: pem.at('keystore.private-key-password'),
    store: jks.at('keystore.location'),
    storePassword: jks.at('keystore.password'),
    ca: pem.at('truststore.certificate'),
  };
}

function loadMaterial(material: Material, cwd: string, problems: Problem[]): TlsOptions {
  const load = (view: Properties): Buffer | undefined => loadResource(view, cwd, problems);
  const ca = load(material.ca);
  if (material.cert.text('')) {
    return {
      ca,
      cert: load(material.cert),
      key: load(material.key),
      passphrase: readValue(material.keyPassword, problems),
    };
  }
  return { ca, pfx: load(material.store), passphrase: readValue(material.storePassword, problems) };
}

function loadResource(view: Properties, cwd: string, problems: Problem[]): Buffer | undefined {
  const location = readValue(view, problems);
  if (!location) return undefined;
  if (location.includes('-----BEGIN ')) return Buffer.from(location);
  if (location.startsWith('base64:')) return Buffer.from(location.slice('base64:'.length), 'base64');
  const origin = view.originOf('');
  const path = resourcePath(location.trim(), origin, cwd);
  try {
    return readFileSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const message = `${view.name}: cannot read ${path} (${code}). Put the file there, or correct the path.`;
    problems.push({ severity: 'error', code: 'invalid-ssl', message, ...origin });
    return undefined;
  }
}

function findFault(
  options: TlsOptions,
  { cert, key, store, storePassword, ca }: Material,
): string | undefined {
  if (!options.pfx && !(options.cert && options.key)) {
    return `server.ssl is on, but has no key. Set ${cert.name} and ${key.name}, or ${store.name}, or server.ssl.enabled: false.`;
  }
  if (options.requestCert && !options.ca) {
    return `server.ssl.client-auth needs the authority that signs your clients' certificates. Set ${ca.name} to its PEM file.`;
  }
  if (Buffer.isBuffer(options.pfx) && javaKeyStoreMagic.includes(options.pfx.toString('hex', 0, 4))) {
    return `${store.name} is a JKS file. Convert it: keytool -importkeystore -srckeystore OLD.jks -destkeystore NEW.p12 -deststoretype PKCS12`;
  }
  try {
    createSecureContext(options);
    return undefined;
  } catch (error) {
    return options.pfx
      ? `${store.name} cannot be opened (${messageOf(error)}). Check ${storePassword.name}, and that the file is PKCS12 with AES encryption.`
      : `${cert.name} and ${key.name} cannot be used (${messageOf(error)}). Check that both are PEM and belong together, and the key's password.`;
  }
}
