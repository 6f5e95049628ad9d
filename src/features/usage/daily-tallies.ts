import { finderOf, type KnownOperation } from './known-operations.js';
import { splitTallyKey, type CountedSource, type Tallies } from './ledger.js';
import { callsIn, sumOf, type Tally } from './tally.js';

type DailyTallies = Map<KnownOperation, Map<CountedSource, Tally[]>>;

/** Each operation's tally of each day, by source. Counts whose operation is not known make a removed one, which comes last. */
export function byOperation(operations: readonly KnownOperation[], days: readonly Tallies[]): DailyTallies {
  const all = new Map(operations.map((operation) => [operation, new Map<CountedSource, Tally[]>()]));
  const byKey = new Map(operations.map((operation) => [operation.key, operation]));
  const [find, others] = [finderOf(operations), new Map<string, KnownOperation>()];
  for (const [day, tallies] of days.entries()) {
    for (const [stored, tally] of tallies) {
      const [source, key] = splitTallyKey(stored);
      if (key === '') continue;
      const { servicePath = '', lastSeen } = tally;
      const unknown = {
        key,
        servicePath,
        method: key.split(' ', 1)[0]!,
        ownPath: '',
        urls: [],
        since: Date.now(),
        removedAt: lastSeen,
      };
      const same = byKey.get(key);
      const operation =
        (same?.servicePath === servicePath ? same : find(key, servicePath)) ??
        others.get(key) ??
        others.set(key, unknown).get(key)!;
      const bySource = all.get(operation) ?? all.set(operation, new Map()).get(operation)!;
      const daily =
        bySource.get(source) ??
        bySource
          .set(
            source,
            days.map(() => sumOf([])),
          )
          .get(source)!;
      daily[day] = sumOf([daily[day]!, tally], Infinity);
    }
  }
  return all;
}

/** Adds the calls that were counted in the group `former`, of the operations that have come from there. */
export function addEarlierCalls(
  all: DailyTallies,
  former: string,
  days: readonly { tallies: Tallies }[],
): void {
  const moved = [...all.keys()].filter(({ formerEntries }) => formerEntries?.includes(former));
  const stored = days.map(({ tallies }) => tallies);
  for (const [operation, bySource] of byOperation(moved, stored)) {
    const own = all.get(operation);
    if (!own) continue;
    for (const [source, earlier] of bySource) {
      const daily = earlier.map((there, day) =>
        joined(own.get(source)?.[day] ?? sumOf([]), there, operation),
      );
      own.set(source, daily);
    }
  }
}

/** While two groups have an operation, both count each of its calls. So only the day of a move is a sum. */
function joined(here: Tally, there: Tally, { since }: KnownOperation): Tally {
  const sum = sumOf([here, there], Infinity);
  if (there.lastSeen <= since && here.lastSeen > since) return sum;
  const [fewer, more] = callsIn(there) > callsIn(here) ? [here, there] : [there, here];
  return {
    ...more,
    lastSeen: sum.lastSeen,
    nearAt: sum.nearAt,
    callers: { ...fewer.callers, ...more.callers },
  };
}
