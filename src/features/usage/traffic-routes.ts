import type { IncomingMessage } from 'node:http';
import { Router } from 'express';
import { hiddenTest } from '../../catalog/hiding.js';
import type { View } from '../../catalog/view.js';
import { messageOf } from '../../core/errors.js';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';
import type { OperationUsage, TrafficResponse } from '../../web/api/traffic.js';
import { noSuchService, type HubParts } from '../../web/hub-parts.js';
import { requiredParameter } from '../../web/query-parameter.js';
import { keyOf, showFindings } from './findings.js';
import type { Observation, Observed } from './observation.js';
import { plainPathOf } from './route-operations.js';
import { callsIn, percentile, sumOf } from './tally.js';

interface Place {
  method: string;
  path: string;
  servicePath?: string;
}

export interface UsageParts extends HubParts {
  trafficOf(this: void, request: IncomingMessage, id: string): Promise<TrafficResponse>;
}

export function trafficRoutes({ trafficOf }: UsageParts): Router {
  return Router().get('/_gatefold/traffic', async (request, response) => {
    const body = await trafficOf(request, requiredParameter(request, 'service'));
    response.set('cache-control', 'private, no-cache').json(body);
  });
}

/** A service's traffic, less all that concerns what is hidden from the view's reader. */
export async function showTraffic(
  observation: Observation,
  view: View,
  id: string,
): Promise<TrafficResponse> {
  const document = await view.document(id);
  const entry = view.entry(id);
  if (!entry) throw noSuchService(id);
  if (!observation.isEnabled) return { enabled: false, operations: [], findings: [] };
  const observed = await observation.read(entry.id).catch((cause: unknown) => {
    throw new GatewayError(503, `The traffic cannot be read. ${messageOf(cause)}`, { cause });
  });

  const base = document?.base ?? '';
  const rule = view.ruleOf(entry.id);
  const isHidden = rule && hiddenTest(rule, base);
  // What no document describes has no tags, so only a reader of the whole service may see it.
  const isPartial = rule !== undefined && Boolean(!document || rule.grants || rule.isExternal);
  const mayShowUnlisted = ({ method, path, servicePath }: Place): boolean =>
    !isPartial && !isHidden?.({ method, path, tags: undefined, address: { servicePath } });
  const listed = new Set(
    document?.operations.map((each) => keyOf({ method: each.method, path: plainPathOf(each) })),
  );
  const totalOf = (key: string) => sumOf(observed.days.flatMap((day) => day.get(key) ?? []));
  const removed = [...new Set(observed.days.flatMap((day) => [...day.keys()]))].filter(
    (key) =>
      key !== '' &&
      !listed.has(key) &&
      mayShowUnlisted({ ...placeOf(key), servicePath: totalOf(key).servicePath }),
  );
  const findings = observed.findings.filter((finding) =>
    finding.code === 'undocumented-operation' ? mayShowUnlisted(finding) : listed.has(keyOf(finding)),
  );
  const {
    checked,
    compared = 0,
    dropped,
  } = sumOf([...listed, ...removed, ...(rule ? [] : [''])].map(totalOf));

  return {
    enabled: true,
    base,
    since: new Date(observed.since).toISOString(),
    watched: Math.floor(observed.watchedMillis / 1000),
    operations: [
      ...Array.from(listed, (key) => usageOf(key, observed)),
      ...removed.map((key) => ({ ...usageOf(key, observed), ...(document && { removed: true as const }) })),
    ],
    findings: showFindings(findings),
    checked,
    compared,
    dropped,
    cut: observed.isCut,
    ...(isPartial && { partial: true }),
  };
}

function placeOf(key: string): Place {
  const space = key.indexOf(' ');
  return { method: key.slice(0, space), path: key.slice(space + 1) };
}

function usageOf(key: string, { days }: Observed): OperationUsage {
  const tallies = days.map((day) => day.get(key));
  const total = sumOf(tallies.flatMap((tally) => tally ?? []));
  const calls = callsIn(total);
  return {
    key,
    ...placeOf(key),
    calls,
    days: tallies.map(callsIn),
    statuses: total.statuses,
    ...(calls > 0 && {
      lastSeen: new Date(total.lastSeen).toISOString(),
      latency: { median: percentile(total, 0.5), p95: percentile(total, 0.95) },
    }),
  };
}
