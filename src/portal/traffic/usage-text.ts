import type { OperationUsage, ServiceTraffic } from '../../web/api/traffic.js';
import { counted, locale, strings } from '../state/language.js';

const t = strings({
  lastDays: [
    (calls: number, days: number) => `Called ${counted(calls, 'time')} in the last ${days} days`,
    (calls, days) => `最近 ${days} 天调用 ${calls.toLocaleString(locale())} 次`,
  ],
  whileWatched: [
    (calls: number, span: string) => `Called ${counted(calls, 'time')} in ${span} of watching`,
    (calls, span) => `观察 ${span}，调用 ${calls.toLocaleString(locale())} 次`,
  ],
  notSeen: [(span: string) => `Not seen in ${span} of watching`, (span) => `观察 ${span}，未见调用`],
});

const day = 86_400;
const units = [
  ['day', day],
  ['hour', 3600],
  ['minute', 60],
  ['second', 1],
] as const;

/** Rounded down, so that it never claims more than was watched. */
export function spanText(seconds: number): string {
  const [unit, size] = units.find(([, each]) => seconds >= each) ?? units[3];
  return Math.floor(seconds / size).toLocaleString(locale(), { style: 'unit', unit, unitDisplay: 'long' });
}

const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);

/** How much an operation is used, in words that claim no longer a time than was watched. */
export function usageText(
  { calls, days }: Pick<OperationUsage, 'calls' | 'days'>,
  { watched }: ServiceTraffic,
): string {
  if (calls === 0) return t.notSeen(spanText(watched));
  if (watched < 7 * day) return t.whileWatched(calls, spanText(watched));
  const lastWeek = sum(days.slice(-7));
  return lastWeek > 0 ? t.lastDays(lastWeek, 7) : t.lastDays(calls, days.length);
}

/** The calls that were answered with a status from `least` to `most`. */
export const callsWith = ({ statuses }: OperationUsage, least: number, most: number): number =>
  sum(Object.entries(statuses).map(([status, calls]) => (+status >= least && +status <= most ? calls : 0)));
