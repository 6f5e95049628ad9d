import type { PredicateFactory } from '../predicate.js';
import { host } from './host.js';
import { path } from './path.js';
import { remoteAddr, xForwardedRemoteAddr } from './remote-address.js';
import { cloudFoundryRouteService, cookie, header, method, query } from './request.js';
import { after, before, between } from './time.js';
import { version } from './version.js';
import { weight } from './weight.js';

export const builtInPredicates: readonly PredicateFactory[] = [
  after,
  before,
  between,
  cloudFoundryRouteService,
  cookie,
  header,
  host,
  method,
  path,
  query,
  remoteAddr,
  version,
  weight,
  xForwardedRemoteAddr,
];

/** Spring's predicates that cannot work without Java code, and why. */
export const javaOnlyPredicates: ReadonlyMap<string, string> = new Map([
  ['ReadBody', 'it tests the body with a Java bean'],
]);
