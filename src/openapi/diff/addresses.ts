import type { Operation } from '../model/model-types.js';
import { match, type Matching } from './matching.js';
import type { Finding } from './rules.js';

const publicPathOf = ({ basePath, path }: Operation) => basePath + path;

/** The names of variables are not sent. */
const shapeOf = (path: string) => path.replace(/\{[^{}]*\}/g, '{}');

/** Pairs operations by their public address or, failing that, as one operation that has moved. */
export function matchOperations(before: Operation[], after: Operation[]): Matching<Operation> {
  return match(
    before,
    after,
    // Operations that share a method and a path are numbered in the order written, which may change.
    (operation) => [operation.method, publicPathOf(operation), operation.operationId].join(' '),
    (operation) => `${operation.method} ${publicPathOf(operation)}`,
    (operation) => `${operation.method} ${shapeOf(publicPathOf(operation))}`,
    ({ method, address }) => address && `${method} ${shapeOf(address.servicePath)}`,
    ({ method, path }) => `${method} ${shapeOf(path)}`,
  );
}

export function compareAddresses(before: Operation, after: Operation): Finding[] {
  const reason = after.address?.unreachable;
  if (before.address?.unreachable !== undefined) {
    return reason === undefined ? [{ code: 'operation-reachable' }] : [];
  }
  if (reason !== undefined) return [{ code: 'operation-unreachable', to: reason }];

  const [from, to] = [publicPathOf(before), publicPathOf(after)];
  const findings: Finding[] = shapeOf(from) === shapeOf(to) ? [] : [{ code: 'operation-moved', from, to }];
  if (!before.address || !after.address) return findings;
  const { removed, added } = match(conditionsOf(before), conditionsOf(after), (condition) => condition);
  for (const condition of added) findings.push({ code: 'route-condition-added', to: condition });
  for (const condition of removed) findings.push({ code: 'route-condition-removed', from: condition });
  return findings;
}

/** A weight shares calls between routes, and asks nothing of a client. */
function conditionsOf({ address }: Operation): string[] {
  return (address?.conditions ?? []).filter((condition) => !/^Weight\b/.test(condition));
}
