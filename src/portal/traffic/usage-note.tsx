import type { VNode } from 'preact';
import { usageText } from './usage-text.js';
import { usageOf, useTraffic } from './use-traffic.js';
import './traffic.css';

/** Whether a breaking change to an operation matters. Nothing where traffic is not watched. */
export function UsageNote({
  serviceId,
  operationKey,
}: {
  serviceId: string;
  operationKey: string;
}): VNode | null {
  const { traffic } = useTraffic(serviceId);
  if (!traffic) return null;
  // A removed operation is listed only if it was called. A webhook, which has no path, is never counted.
  const isCounted = operationKey.includes(' /') && !traffic.partial;
  const usage = usageOf(traffic, operationKey) ?? (isCounted ? { calls: 0, days: [] } : undefined);
  if (!usage) return null;
  return (
    <span class={usage.calls > 0 ? 'usage-note called' : 'usage-note'}>{usageText(usage, traffic)}</span>
  );
}
