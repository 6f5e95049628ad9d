import type { Store } from '../../store/store.js';
import { decode, encode } from './ledger.js';
import { dayMillis, dayOf, keptDays } from './tally.js';

type Period = [from: number, to: number];

const key = 'traffic/watched';
const saveEvery = 60_000;
/** Beyond this many, the oldest are forgotten, so the time watched is never overstated. */
const mostPeriods = 1000;

/** The periods of the last 30 days, with those that overlap joined. */
function joined(periods: Period[]): Period[] {
  const start = (dayOf(Date.now()) - keptDays + 1) * dayMillis;
  const result: Period[] = [];
  for (const [from, to] of periods.filter(([, to]) => to >= start).sort(([a], [b]) => a - b)) {
    const last = result.at(-1);
    if (last && from <= last[1]) last[1] = Math.max(last[1], to);
    else result.push([Math.max(from, start), to]);
  }
  return result.slice(-mostPeriods);
}

/** When any process was watching. "Never called" means little without it. */
export class WatchLog {
  #since: number | undefined;
  #savedAt = 0;

  constructor(private readonly store: Pick<Store, 'get' | 'update' | 'integrity'>) {
    // The counts of the time before are gone, so that time must not pass for one without calls.
    store.integrity.onEmptied(() => (this.#since &&= Date.now()));
  }

  begin(): void {
    this.#since ??= Date.now();
  }

  async end(): Promise<void> {
    const own = this.#own();
    this.#since = undefined;
    await this.#save(own);
  }

  async saveIfDue(): Promise<void> {
    if (Date.now() - this.#savedAt >= saveEvery) await this.#save(this.#own());
  }

  async read(): Promise<{ since: number; millis: number }> {
    const periods = this.#with(await this.store.get(key), this.#own());
    return {
      since: periods[0]?.[0] ?? Date.now(),
      millis: periods.reduce((sum, [from, to]) => sum + to - from, 0),
    };
  }

  #own(): Period[] {
    return this.#since === undefined ? [] : [[this.#since, Date.now()]];
  }

  #with(stored: Buffer | undefined, own: Period[]): Period[] {
    const { periods = [] } = decode<{ periods: Period[] }>(this.store, key, stored, (value) =>
      value.periods.every(Array.isArray),
    );
    return joined([...periods, ...own]);
  }

  async #save(own: Period[]): Promise<void> {
    if (own.length > 0)
      await this.store.update(key, (stored) => encode({ periods: this.#with(stored, own) }));
    this.#savedAt = Date.now();
  }
}
