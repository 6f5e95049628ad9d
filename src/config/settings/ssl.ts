import type { SecureContextOptions, SecureVersion, TlsOptions } from 'node:tls';
import { z } from 'zod';
import { didYouMean, isError, reportTo, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { readValue } from '../read-value.js';
import { keysOfBundle, keysUnder, loadIdentity, loadTrust, reportTlsFault } from './tls-material.js';

const switches = z.object({
  clientAuth: z.enum(['none', 'want', 'need']).default('none'),
  enabledProtocols: z.array(z.enum(['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'])).default([]),
  bundle: z.string().optional(),
});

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
    reportTo(found, ssl.originOf('ciphers')).warn('ignored-key', message);
  }
  const keys = bound.bundle ? keysOfBundle(properties, bound.bundle) : keysUnder(ssl);
  const requestCert = bound.clientAuth !== 'none';
  const identity = loadIdentity(keys, cwd, found);
  const ca = requestCert || keys.ca.text('') ? loadTrust(keys, cwd, found) : undefined;
  if (!identity && !found.some(isError)) {
    const message = `server.ssl is on, but has no key. Set ${keys.cert.name} and ${keys.key.name}, or ${keys.store.name}, or server.ssl.enabled: false.`;
    reportTlsFault(ssl, message, found);
  }
  if (requestCert && !ca && !found.some(isError)) {
    const message = `server.ssl.client-auth needs the authority that signs your clients' certificates. Set ${keys.ca.name} to its PEM file, or set ${keys.trustStore.name}.`;
    reportTlsFault(ssl, message, found);
  }
  problems.push(...found);
  if (found.some(isError)) return undefined;

  const protocols: SecureVersion[] = bound.enabledProtocols.toSorted();
  return {
    ...identity,
    ca,
    minVersion: protocols.at(0),
    maxVersion: protocols.at(-1),
    requestCert,
    rejectUnauthorized: bound.clientAuth === 'need',
  };
}

/**
 * What a client needs of the bundle that `key` names: the authorities to trust, and its own certificate.
 * Nothing if the key is not set, or after reporting an error.
 *
 * @example readSslBundle(properties, properties.at('spring.data.redis.ssl.bundle'), cwd, problems)
 */
export function readSslBundle(
  properties: Properties,
  key: Properties,
  cwd: string,
  problems: Problem[],
): SecureContextOptions | undefined {
  const name = readValue(key, problems)?.trim();
  if (!name) return undefined;
  const kinds = ['pem', 'jks'].map((kind) => properties.at(`spring.ssl.bundle.${kind}`));
  if (!kinds.some((kind) => kind.has(name))) {
    const known = kinds.flatMap((kind) => kind.children().map((bundle) => bundle.key));
    const message = `${key.name}: there is no bundle "${name}" under spring.ssl.bundle.pem or spring.ssl.bundle.jks.${didYouMean(name, known)}`;
    return reportTlsFault(key, message, problems);
  }
  const found: Problem[] = [];
  const keys = keysOfBundle(properties, name);
  const options = { ...loadIdentity(keys, cwd, found), ca: loadTrust(keys, cwd, found) };
  problems.push(...found);
  return found.some(isError) ? undefined : options;
}
