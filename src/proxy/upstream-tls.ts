import type { ConnectionOptions } from 'node:tls';
import type { TrafficSettings } from '../config/settings/traffic.js';

/** How the certificates of https services are checked. */
export const upstreamTls = ({ httpclient }: TrafficSettings): ConnectionOptions => httpclient.tls;
