import type { Tallies } from './ledger.js';
import { callsIn, dayMillis, keptDays } from './tally.js';

/** Whether a breaking change matters. */
export interface ChangeUsage {
  callsIn7Days: number;
  callsIn30Days: number;
  lastSeen?: string;
  /** For how many seconds of the 30 days traffic was watched. */
  watched: number;
  /** Such as `called 1,240 times in the last 7 days`, or `not seen in 30 days`. */
  text: string;
}

const counted = (count: number, unit: string): string =>
  `${count.toLocaleString('en')} ${unit}${count === 1 ? '' : 's'}`;

/** Rounded down, so that it never claims more than was watched. */
function spanOf(millis: number): string {
  if (millis >= dayMillis) return counted(Math.floor(millis / dayMillis), 'day');
  return millis >= 3_600_000
    ? counted(Math.floor(millis / 3_600_000), 'hour')
    : counted(Math.floor(millis / 60_000), 'minute');
}

/** @param operation Its key in a comparison. */
export function usageOf(operation: string, days: readonly Tallies[], watchedMillis: number): ChangeUsage {
  const tallies = days.map((day) => day.get(operation.replace(/#.*/s, '')));
  const callsInLast = (count: number): number =>
    tallies.slice(-count).reduce((sum, tally) => sum + callsIn(tally), 0);
  const [callsIn7Days, callsIn30Days] = [callsInLast(7), callsInLast(keptDays)];
  const lastSeen = Math.max(...tallies.map((tally) => tally?.lastSeen ?? 0));
  // Today is one of the 30, however little of it has passed.
  const isWhole = watchedMillis >= (keptDays - 1) * dayMillis;
  const period = callsIn7Days > 0 ? 7 : keptDays;
  const text =
    callsIn30Days > 0
      ? `called ${counted(callsInLast(period), 'time')} in the last ${period} days`
      : `not seen in ${isWhole ? `${keptDays} days` : `the ${spanOf(watchedMillis)} that traffic was watched`}`;
  return {
    callsIn7Days,
    callsIn30Days,
    lastSeen: lastSeen > 0 ? new Date(lastSeen).toISOString() : undefined,
    watched: Math.floor(watchedMillis / 1000),
    text,
  };
}

/** A sentence for a webhook's text, on the most used of the operations that break. Empty if none has a usage. */
export function usageSummary(changes: readonly { operation?: string; usage?: ChangeUsage }[]): string {
  const [busiest] = changes
    .filter(({ usage }) => usage)
    .sort(
      (a, b) =>
        b.usage!.callsIn7Days - a.usage!.callsIn7Days || b.usage!.callsIn30Days - a.usage!.callsIn30Days,
    );
  if (!busiest?.usage) return '';
  const { callsIn30Days, text } = busiest.usage;
  return callsIn30Days > 0 ? ` ${busiest.operation} was ${text}.` : ` What breaks was ${text}.`;
}
