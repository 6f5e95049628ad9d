import type { DocsSettings } from '../config/settings/docs.js';
import { Slot } from './slot.js';

/**
 * How fresh a reader needs a service's documents.
 *
 * - `loaded`: the service has been asked once.
 * - `polled`, `listed`: it was asked lately. These checks are paced, and spare a service that keeps failing.
 * - `current`: it is asked now, unless a check is under way.
 * - `forced`: it is asked now, after any check that is under way.
 */
export type Freshness = 'loaded' | 'polled' | 'listed' | 'current' | 'forced';

/** `failed`: it could not be reached. `refused`: it answered, and has never given a document. `absent`: with 404s. */
export type Outcome = 'documented' | 'failed' | 'refused' | 'absent';

export interface Check {
  slot: Slot;
  /** It is enough to look where the documents were last time. */
  isQuick: boolean;
}

export interface Checkable {
  /** Never rejects. */
  check(check: Check): Promise<Outcome>;
}

/** Of the checks that wait, those in an earlier lane go first. */
const lanes = ['single', 'unpaced', 'paced'] as const;
type Lane = (typeof lanes)[number];

interface State {
  subject: Checkable;
  waiting?: { lane: Lane; isQuick: boolean; ended: Promise<void>; end(): void };
  running?: { lane: Lane; slot: Slot; ended: Promise<void> };
  /** Of the last check that ended. */
  last?: { at: number; outcome: Outcome };
  checks: number;
  /** Checks in a row that gave no document. */
  misses: number;
  timer?: NodeJS.Timeout;
}

/** Paced checks begin at this rate, or at the one that the refresh interval needs. */
const pace = { perSecond: 20, burst: 64 };
const maxAge = { listed: 1000, polled: 2000 };
const longestFailurePause = 15_000;
/** A search that finds nothing tries every place, and a service without a document seldom gains one. */
const undocumentedIntervals = 10;
const defaultInterval = 60_000;
const quickChecksInARow = 4;
/** A check gives its slot back once it has waited for this share of the timeout. */
const slotShare = 1 / 20;

/** Decides when each service is asked. Nothing else starts a check. */
export class Scheduler {
  readonly #states = new Map<Checkable, State>();
  readonly #lanes: Record<Lane, Set<State>> = { single: new Set(), unpaced: new Set(), paced: new Set() };
  #slotsHeld = 0;
  #allowance = { checks: pace.burst, at: performance.now() };
  #paceTimer: NodeJS.Timeout | undefined;
  /** Zero while there are no background checks. */
  #interval = 0;

  constructor(private readonly settings: () => Pick<DocsSettings, 'concurrency' | 'timeout'>) {}

  add(subject: Checkable): void {
    const state: State = { subject, checks: 0, misses: 0 };
    this.#states.set(subject, state);
    this.#planNext(state);
  }

  remove(subject: Checkable): void {
    const state = this.#states.get(subject);
    if (!state) return;
    this.#states.delete(subject);
    clearTimeout(state.timer);
    for (const lane of lanes) this.#lanes[lane].delete(state);
    state.waiting?.end();
    state.waiting = undefined;
  }

  /** The way to a service has changed, so what was learnt of it no longer holds. */
  invalidate(subject: Checkable): void {
    const state = this.#states.get(subject)!;
    state.misses = 0;
    if (this.#interval > 0) void this.#enqueue(state, 'unpaced', false);
  }

  /** Sets the time between a service's background checks. Zero stops them. */
  every(interval: number): void {
    if (interval === this.#interval) return;
    this.#interval = interval;
    for (const state of this.#states.values()) this.#planNext(state);
  }

  /** Resolves when each of `subjects` is as fresh as was asked. */
  async request(subjects: readonly Checkable[], freshness: Freshness): Promise<void> {
    const lane = subjects.length === 1 ? 'single' : 'unpaced';
    const states = subjects.flatMap((subject) => this.#states.get(subject) ?? []);
    await Promise.all(states.flatMap((state) => this.#checkFor(state, freshness, lane) ?? []));
  }

  /** Whether a check that may change the service's status is due, and how long the service has kept it waiting. */
  progress(subject: Checkable): { isChecking: boolean; waited: number } {
    const state = this.#states.get(subject);
    const lane = (state?.running ?? state?.waiting)?.lane;
    if (!state || !lane) return { isChecking: false, waited: 0 };
    const isChecking = lane !== 'paced' || this.#isOlder(state, this.#pollAge);
    return { isChecking, waited: state.running?.slot.waited ?? 0 };
  }

  close(): void {
    for (const subject of this.#states.keys()) this.remove(subject);
    clearTimeout(this.#paceTimer);
  }

  /** With many services it grows, so that open portals use up at most a third of the pace. */
  get #pollAge(): number {
    return Math.max(maxAge.polled, (3000 * this.#states.size) / pace.perSecond);
  }

  #checkFor(state: State, freshness: Freshness, lane: Lane): Promise<void> | undefined {
    if (freshness === 'forced') return this.#enqueue(state, lane, false);
    if (freshness === 'current' || !state.last)
      return state.running?.ended ?? this.#enqueue(state, lane, false);
    if (freshness === 'loaded') return undefined;
    const age = freshness === 'polled' ? this.#pollAge : maxAge.listed;
    if (!this.#isOlder(state, Math.max(age, this.#backOff(state)))) return undefined;
    return state.running?.ended ?? this.#enqueue(state, 'paced', freshness === 'polled');
  }

  #isOlder({ last }: State, millis: number): boolean {
    return !last || performance.now() - last.at >= millis;
  }

  /** The least time between the last check and the next paced one. */
  #backOff({ last, misses }: State): number {
    if (!last || misses === 0) return 0;
    const interval = this.#interval || defaultInterval;
    if (last.outcome === 'absent') return undocumentedIntervals * interval;
    const longest =
      last.outcome === 'refused' ? undocumentedIntervals * interval : Math.min(interval, longestFailurePause);
    return Math.min(500 * 2 ** misses, longest);
  }

  #planNext(state: State): void {
    clearTimeout(state.timer);
    if (this.#interval === 0 || state.running || state.waiting) return;
    if (!state.last) return void this.#enqueue(state, 'unpaced', false);
    const due = state.last.at + Math.max(this.#interval, this.#backOff(state));
    const wait = Math.min(Math.max(0, due - performance.now()), 2 ** 31 - 1);
    state.timer = setTimeout(() => void this.#enqueue(state, 'paced', true), wait).unref();
  }

  /** A service has at most one check waiting, which serves everyone who asks meanwhile. */
  #enqueue(state: State, lane: Lane, isQuick: boolean): Promise<void> {
    let end!: () => void;
    const waiting = (state.waiting ??= { lane, isQuick, ended: new Promise((done) => (end = done)), end });
    waiting.isQuick &&= isQuick;
    if (lanes.indexOf(lane) < lanes.indexOf(waiting.lane)) {
      this.#lanes[waiting.lane].delete(state);
      waiting.lane = lane;
    }
    if (!state.running) this.#lanes[waiting.lane].add(state);
    this.#dispatch();
    return waiting.ended;
  }

  #dispatch(): void {
    while (this.#slotsHeld < this.settings().concurrency) {
      const lane = lanes.find((each) => this.#lanes[each].size > 0);
      if (!lane || (lane === 'paced' && !this.#takeAllowance())) return;
      const [state] = this.#lanes[lane];
      this.#lanes[lane].delete(state!);
      void this.#run(state!);
    }
  }

  /** A token bucket. When it is empty, a timer dispatches again. */
  #takeAllowance(): boolean {
    if (this.#paceTimer) return false;
    const perMilli = Math.max(pace.perSecond / 1000, this.#interval && this.#states.size / this.#interval);
    const at = performance.now();
    const checks = Math.min(pace.burst, this.#allowance.checks + (at - this.#allowance.at) * perMilli);
    this.#allowance = { checks: checks >= 1 ? checks - 1 : checks, at };
    if (checks >= 1) return true;
    const resume = (): void => {
      this.#paceTimer = undefined;
      this.#dispatch();
    };
    this.#paceTimer = setTimeout(resume, (1 - checks) / perMilli).unref();
    return false;
  }

  async #run(state: State): Promise<void> {
    const waiting = state.waiting!;
    clearTimeout(state.timer);
    this.#slotsHeld++;
    const slot = new Slot(this.settings().timeout * slotShare, () => {
      this.#slotsHeld--;
      this.#dispatch();
    });
    state.waiting = undefined;
    state.running = { lane: waiting.lane, slot, ended: waiting.ended };
    const isQuick = waiting.isQuick && state.checks % (quickChecksInARow + 1) !== 0;
    const outcome = await state.subject.check({ slot, isQuick });
    state.running = undefined;
    state.last = { at: performance.now(), outcome };
    state.checks++;
    state.misses = outcome === 'documented' ? 0 : state.misses + 1;
    waiting.end();
    if (this.#states.has(state.subject)) this.#resume(state);
    slot.release();
  }

  #resume(state: State): void {
    if (state.waiting) void this.#enqueue(state, state.waiting.lane, state.waiting.isQuick);
    else this.#planNext(state);
  }
}
