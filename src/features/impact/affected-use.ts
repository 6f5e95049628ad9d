import type { View } from '../../catalog/view.js';
import type { Change } from '../../openapi/diff/change.js';
import type { AffectedUse } from '../../web/api/impact.js';
import type { TrafficResponse } from '../../web/api/traffic.js';

const unknown = (reason: string): AffectedUse => ({ use: 'unknown', calls: 0, callers: [], reason });

/** Gives a function that tells who is hit by a change to a service with this traffic. */
export function affectedUses(
  traffic: TrafficResponse,
  view: View,
): (change: Partial<Pick<Change, 'code' | 'operation' | 'earlierOperation' | 'isEvent'>>) => AffectedUse {
  const { operations = [], callerServices = [] } = traffic.enabled ? traffic : {};
  const byKey = new Map(operations.map((usage) => [usage.key, usage]));
  const owners = new Map(callerServices.map(([caller, id]) => [caller, view.entry(id)?.owner]));

  return ({ code, operation = '', earlierOperation = operation, isEvent }) => {
    const usage = byKey.get(earlierOperation.replace(/#.*/s, ''));
    // A client may have subscribed long before the period.
    if (isEvent) return unknown('The service sends this to its subscribers, and no source counts those.');
    if (code === 'excluded-operation-broken')
      return unknown('No reader may see which. Compare the two files with "gatefold diff".');
    if (code === 'base-path-unclear')
      return unknown('If the service keeps its paths, give their whole base in "servers", or accept this.');
    if (!traffic.enabled)
      return unknown('The hub has no source of calls. Its Traffic page shows how to connect one.');
    if (!usage) return unknown('No source has counted this operation.');
    const { use, source, gaps, calls, lastSeen } = usage;
    const callers = usage.callers.map((caller) => ({ ...caller, owner: owners.get(caller.name) }));
    const reason = gaps?.map(({ message }) => message).join(' ');
    return { use, source, gaps, calls, lastSeen, callers, reason };
  };
}
