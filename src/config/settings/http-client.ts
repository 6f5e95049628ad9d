import { X509Certificate } from 'node:crypto';
import type { ConnectionOptions } from 'node:tls';
import { z } from 'zod';
import { javaRegex } from '../java-regex.js';
import { parsed } from '../parsed.js';
import type { Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { readValue, splitList } from '../read-value.js';
import { dataSize, duration } from '../units.js';
import { gatewayProperties } from './routes.js';
import { isMvcGateway } from './server.js';
import { readSslBundle } from './ssl.js';
import { keysUnder, loadIdentity, loadResource, reportTlsFault } from './tls-material.js';

/** How the gateway calls services, for traffic and for documents. */
export interface HttpClientSettings {
  connectTimeout: number;
  /** The wait for response headers. As in Spring, there is no limit unless one is set. */
  responseTimeout?: number;
  /** Of a reply's headers. */
  maxHeaderSize?: number;
  /** The longest that an unused connection is kept. */
  maxIdleTime?: number;
  /** Whom to trust, and the gateway's own certificate. */
  tls: ConnectionOptions;
  proxy?: EgressProxy;
}

export const timeoutsSchema = z.object({
  connectTimeout: duration.optional(),
  responseTimeout: duration.optional(),
});
const mvcTimeoutsSchema = z.object({ connectTimeout: duration.optional(), readTimeout: duration.optional() });

const limitsSchema = z.object({
  maxHeaderSize: dataSize.pipe(z.number().positive()).optional(),
  pool: z.object({ maxIdleTime: duration.optional() }),
});

const proxySchema = z.object({
  type: z.enum(['http', 'socks4', 'socks5']).default('http'),
  host: z.string().trim(),
  port: z.int().min(1).max(65535),
  username: z.string().optional(),
  password: z.string().optional(),
  /** A Java regex for the hosts that are called directly. */
  nonProxyHostsPattern: parsed((source) => {
    // The source is kept, because settings are compared and hashed as plain data.
    javaRegex(source);
    return source;
  }).optional(),
});

export type EgressProxy = z.output<typeof proxySchema>;

export function readHttpClientSettings(
  properties: Properties,
  cwd: string,
  problems: Problem[],
): HttpClientSettings {
  const client = gatewayProperties(properties).at('httpclient');
  const mvc = mvcClient(properties);
  const timeouts = client.bind('', timeoutsSchema, problems);
  const mvcTimeouts = mvc?.bind('', mvcTimeoutsSchema, problems);
  const limits = client.bind('', limitsSchema, problems);
  const bundleKeys = [
    client.at('ssl.ssl-bundle'),
    ...(mvc ? [mvc.at('ssl.bundle'), mvc.at('ssl-bundle')] : []),
  ];
  const bundleKey = bundleKeys.find((key) => key.text(''));
  const bundle = bundleKey && readSslBundle(properties, bundleKey, cwd, problems);
  return {
    connectTimeout: timeouts?.connectTimeout ?? mvcTimeouts?.connectTimeout ?? 30_000,
    responseTimeout: timeouts?.responseTimeout ?? mvcTimeouts?.readTimeout,
    maxHeaderSize: limits?.maxHeaderSize,
    maxIdleTime: limits?.pool.maxIdleTime,
    tls: {
      ...(bundle ?? readKeyStore(client.at('ssl'), cwd, problems)),
      ...readTrust(client.at('ssl'), cwd, problems),
    },
    proxy: readProxy(client.at('proxy'), problems),
  };
}

/** The MVC gateway had keys of its own until 4.2, and has used Spring Boot's since: Boot 3's, then Boot 4's. */
function mvcClient(properties: Properties): Properties | undefined {
  if (!isMvcGateway(properties)) return undefined;
  return properties.atAny([
    'spring.http.client',
    'spring.http.clients',
    'spring.cloud.gateway.mvc.http-client',
    'spring.cloud.gateway.server.webmvc.http-client',
  ]);
}

function readProxy(proxy: Properties, problems: Problem[]): EgressProxy | undefined {
  // As in Spring, an empty host switches the proxy off, whatever its other keys say.
  const isOn = Boolean(proxy.text('host')?.trim());
  const bound = proxy.bind('', proxySchema, isOn ? problems : []);
  return isOn ? bound : undefined;
}

function readKeyStore(ssl: Properties, cwd: string, problems: Problem[]): ConnectionOptions | undefined {
  return ssl.text('key-store') ? loadIdentity(keysUnder(ssl), cwd, problems) : undefined;
}

/** In Spring's order: listed certificates, then the insecure trust manager, and only then a bundle's. */
function readTrust(ssl: Properties, cwd: string, problems: Problem[]): ConnectionOptions {
  const isInsecure = ssl.bind('use-insecure-trust-manager', z.boolean().default(false), problems);
  const list = ssl.at('trusted-x509-certificates');
  const ca = (list.isList ? list.items() : [list]).flatMap((item) =>
    splitList(readValue(item, problems) ?? '').flatMap((location) => {
      const bytes = loadResource(item, cwd, problems, location);
      return (bytes && asPem(bytes, item, problems)) ?? [];
    }),
  );
  if (ca.length > 0) return { ca };
  return isInsecure ? { rejectUnauthorized: false } : {};
}

/** Java reads DER too, which Node would pass over without a word. */
function asPem(bytes: Buffer, key: Properties, problems: Problem[]): Buffer | undefined {
  if (bytes.includes('-----BEGIN ')) return bytes;
  try {
    return Buffer.from(new X509Certificate(bytes).toString());
  } catch {
    return reportTlsFault(key, `${key.name} is no certificate. Name a PEM or DER file.`, problems);
  }
}
