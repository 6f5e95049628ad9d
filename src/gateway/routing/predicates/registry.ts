import type { PredicateFactory } from '../predicate.js';
import { host } from './host.js';
import { path } from './path.js';
import * as remoteAddress from './remote-address.js';
import * as request from './request.js';
import * as time from './time.js';
import { version } from './version.js';
import { weight } from './weight.js';

export const builtInPredicates: readonly PredicateFactory[] = [
  ...[remoteAddress, request, time].flatMap((family) => Object.values<PredicateFactory>(family)),
  host,
  path,
  version,
  weight,
].sort((a, b) => a.name.localeCompare(b.name));

/** Spring's predicates that cannot work without Java code, and why. */
export const javaOnlyPredicates: ReadonlyMap<string, string> = new Map([
  ['ReadBody', 'it tests the body with a Java bean'],
]);
