import type { ComponentChildren, VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { ServiceTraffic, TrafficFinding } from '../../web/api/traffic.js';
import { FindingsContext } from '../fields/field-findings.js';
import { locale, strings } from '../state/language.js';
import { linkTo } from '../state/place.js';
import { Age } from '../ui/age.js';
import { DayChart, FindingLine, Statuses } from './usage-parts.js';
import { usageText } from './usage-text.js';
import { countedKey, usageOf, useTraffic } from './use-traffic.js';

const t = strings({
  label: ['Traffic', '流量'],
  last: ['last call', '最近调用：'],
  latency: [
    (median: string, p95: string) => `median ${median} ms, 95% within ${p95} ms`,
    (median, p95) => `中位耗时 ${median} 毫秒，95% 在 ${p95} 毫秒内`,
  ],
  more: [(count: number) => `See ${count} more`, (count) => `查看其余 ${count} 项`],
  differs: ['Real calls differ from this page', '实际调用与本页不符'],
});

interface UsageProps {
  serviceId: string;
  operationKey: string;
}

const findingsOf = (traffic: ServiceTraffic | undefined, key: string): TrafficFinding[] =>
  traffic?.findings.filter((finding) => (finding.keys ?? [finding.key]).includes(countedKey(key))) ?? [];

const mostListed = 4;

const millis = (value: number): string => value.toLocaleString(locale(), { maximumSignificantDigits: 2 });

/** How an operation is really called. Nothing where traffic is not watched. */
export function OperationUsage({ serviceId, operationKey }: UsageProps): VNode | null {
  const { traffic } = useTraffic(serviceId);
  const usage = usageOf(traffic, operationKey);
  if (!traffic || !usage) return null;
  const { lastSeen, latency, days, statuses } = usage;
  const findings = findingsOf(traffic, operationKey);
  return (
    <section class="card usage" aria-label={t.label}>
      <div class="usage-head">
        <div>
          <a href={linkTo({ service: serviceId, view: 'traffic' })}>{usageText(usage, traffic)}</a>
          {lastSeen && (
            <p class="row">
              <Statuses statuses={statuses} />
              <span>
                {t.last} <Age time={lastSeen} />
                {latency && ` · ${t.latency(millis(latency.median), millis(latency.p95))}`}
              </span>
            </p>
          )}
        </div>
        <DayChart days={days} since={traffic.since} />
      </div>
      {findings.length > 0 && (
        <div class="usage-findings warning">
          <strong>{t.differs}</strong>
          <ul>
            {findings.slice(0, mostListed).map((finding) => (
              <li>
                <FindingLine finding={finding} />
              </li>
            ))}
          </ul>
          {findings.length > mostListed && (
            <a class="text-button" href={linkTo({ service: serviceId, view: 'traffic', item: 'untrue' })}>
              {t.more(findings.length - mostListed)}
            </a>
          )}
        </div>
      )}
    </section>
  );
}

/** Gives an operation's findings to the field tables inside it. */
export function WithFindings({
  serviceId,
  operationKey,
  children,
}: UsageProps & { children: ComponentChildren }): VNode {
  const findings = findingsOf(useTraffic(serviceId).traffic, operationKey);
  // Counts change with every call, and would render every row again.
  const kinds = useMemo(() => findings, [findings.map(({ location, message }) => location + message).join()]);
  return <FindingsContext.Provider value={kinds}>{children}</FindingsContext.Provider>;
}
