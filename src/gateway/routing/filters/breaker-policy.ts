import {
  circuitBreaker,
  CircuitState,
  CountBreaker,
  handleWhen,
  type CircuitBreakerPolicy,
  type IBackoff,
  type IBreaker,
} from 'cockatiel';
import type { BreakerSettings } from './breaker-settings.js';

/** cockatiel compares `duration` with the wall clock, which may be set. So the steady clock gives the answer. */
function pause(millis: number): IBackoff<unknown> {
  const end = performance.now() + millis;
  return {
    get duration() {
      return performance.now() < end ? Infinity : -Infinity;
    },
    next: () => pause(millis),
  };
}

/** Counts the calls of the last seconds. cockatiel's SamplingBreaker does that by the wall clock. */
function timeWindow({ failureRate, window, minimumCalls }: BreakerSettings): IBreaker {
  let slots: { start: number; calls: number; failures: number }[] = [];
  function record(failures: number): void {
    const now = performance.now() / 1000;
    if (now - (slots[0]?.start ?? -Infinity) >= Math.min(1, window.size / 5)) {
      slots = [
        { start: now, calls: 0, failures: 0 },
        ...slots.filter(({ start }) => now - start < window.size),
      ];
    }
    slots[0]!.calls++;
    slots[0]!.failures += failures;
  }
  const sum = (key: 'calls' | 'failures'): number => slots.reduce((total, slot) => total + slot[key], 0);
  return {
    state: undefined,
    success(state) {
      if (state === CircuitState.HalfOpen) slots = [];
      record(0);
    },
    failure() {
      record(1);
      return sum('calls') >= minimumCalls && sum('failures') * 100 >= failureRate * sum('calls');
    },
  };
}

export function createPolicy(
  settings: BreakerSettings,
  isFailure: (error: Error) => boolean,
): CircuitBreakerPolicy {
  const { failureRate, window, minimumCalls, openFor } = settings;
  const breaker =
    window.unit === 'calls'
      ? new CountBreaker({
          // cockatiel opens above its threshold, resilience4j at it.
          threshold: failureRate / 100 - 1e-9,
          size: window.size,
          minimumNumberOfCalls: Math.min(minimumCalls, window.size),
        })
      : timeWindow(settings);
  return circuitBreaker(handleWhen(isFailure), { halfOpenAfter: pause(openFor), breaker });
}
