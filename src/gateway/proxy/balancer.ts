import type { Instance } from '../discovery/instance.js';

/** How long an instance that refused a connection is tried only as a last resort. */
const restAfterRefusal = 3000;

/** Picks among the instances of one service: round robin, in proportion to weights where there are any. */
export class Balancer {
  readonly #credit = new WeakMap<Instance, number>();
  readonly #restingUntil = new WeakMap<Instance, number>();
  #lastRestEnds = 0;
  #turn = 0;

  /** The next instance that is not in `tried`. */
  pick(instances: readonly Instance[], tried: readonly Instance[]): Instance | undefined {
    const untried =
      tried.length === 0 ? instances : instances.filter((instance) => !tried.includes(instance));
    const candidates = this.#awake(untried);
    if (candidates[0]?.weight === undefined) return candidates[this.#turn++ % candidates.length];
    return this.#pickByWeight(candidates);
  }

  rest(instance: Instance): void {
    this.#lastRestEnds = performance.now() + restAfterRefusal;
    this.#restingUntil.set(instance, this.#lastRestEnds);
  }

  #awake(instances: readonly Instance[]): readonly Instance[] {
    const now = performance.now();
    if (now > this.#lastRestEnds) return instances;
    const awake = instances.filter((instance) => now > (this.#restingUntil.get(instance) ?? 0));
    return awake.length > 0 ? awake : instances;
  }

  /** Smooth weighted round robin: each gains its weight, and the richest pays for the round. */
  #pickByWeight(instances: readonly Instance[]): Instance | undefined {
    let total = 0;
    let richest: Instance | undefined;
    let most = -Infinity;
    for (const instance of instances) {
      const weight = instance.weight ?? 1;
      if (weight <= 0) continue;
      const credit = (this.#credit.get(instance) ?? 0) + weight;
      this.#credit.set(instance, credit);
      total += weight;
      if (credit > most) [richest, most] = [instance, credit];
    }
    if (richest) this.#credit.set(richest, most - total);
    return richest;
  }
}
