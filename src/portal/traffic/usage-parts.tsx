import type { VNode } from 'preact';
import type { OperationUsage, TrafficFinding } from '../../web/api/traffic.js';
import { findingText } from '../reply/finding-text.js';
import { counted, locale, strings } from '../state/language.js';
import { Age } from '../ui/age.js';
import { statusTone } from '../ui/method.js';
import './traffic.css';

const t = strings({
  chart: [
    (days: number) => `Calls on each of the last ${days} days`,
    (days) => `最近 ${days} 天每天的调用次数`,
  ],
  calls: [(count: number) => counted(count, 'call'), (count) => `${count.toLocaleString(locale())} 次调用`],
  unwatched: ['not watched', '未观察'],
  seenIn: [(count: number) => `seen in ${counted(count, 'checked call')}`, (count) => `见于 ${count} 次抽查`],
});

const dayMillis = 86_400_000;

/** A bar for each day, today last. Days before `since` were not watched, which is not the same as no calls. */
export function DayChart({ days, since }: { days: number[]; since: string }): VNode {
  const most = Math.max(1, ...days);
  return (
    <svg
      class="day-chart"
      viewBox={`0 0 ${days.length * 5 - 1} 28`}
      role="img"
      aria-label={t.chart(days.length)}
    >
      {days.map((calls, index) => {
        const date = new Date(Date.now() - (days.length - 1 - index) * dayMillis).toISOString().slice(0, 10);
        const isWatched = calls > 0 || date >= since.slice(0, 10);
        const height = calls > 0 ? Math.max(3, (28 * calls) / most) : isWatched ? 2 : 1;
        return (
          <rect
            class={calls > 0 ? 'called' : isWatched ? 'idle' : 'unwatched'}
            x={index * 5}
            y={28 - height}
            width={4}
            height={height}
            rx={1}
          >
            <title>{`${date}: ${isWatched ? t.calls(calls) : t.unwatched}`}</title>
          </rect>
        );
      })}
    </svg>
  );
}

export function Statuses({ statuses }: Pick<OperationUsage, 'statuses'>): VNode {
  return (
    <>
      {Object.entries(statuses).map(([status, calls]) => (
        <span class="status-count" title={t.calls(calls)}>
          <span class={`badge ${statusTone(status)}`}>{status}</span> {calls.toLocaleString(locale())}
        </span>
      ))}
    </>
  );
}

export function FindingLine({ finding }: { finding: TrafficFinding }): VNode {
  return (
    <>
      {findingText(finding)} {finding.location && <code>{finding.location}</code>}
      <span class="finding-count">
        {t.seenIn(finding.count)} · <Age time={finding.lastSeen} />
      </span>
    </>
  );
}
