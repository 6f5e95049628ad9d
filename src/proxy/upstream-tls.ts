import { readFileSync } from 'node:fs';
import type { ConnectionOptions } from 'node:tls';
import type { TrafficSettings } from '../config/settings/traffic.js';

/** How the certificates of https services are checked. Throws if a trusted certificate cannot be read. */
export function upstreamTls({ httpclient: { ssl } }: TrafficSettings): ConnectionOptions {
  if (ssl.trustedX509Certificates.length > 0)
    return { ca: ssl.trustedX509Certificates.map((file) => readFileSync(file)) };
  return ssl.useInsecureTrustManager ? { rejectUnauthorized: false } : {};
}
