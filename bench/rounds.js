/**
 * Runs each of `turns` once a round, starting one further along each time, so that a drift in the
 * machine's speed favours none. Gives each round's results, under the names that `turns` has.
 */
export async function interleave(rounds, turns) {
  const names = Object.keys(turns);
  const results = [];
  for (let round = 0; round < rounds; round++) {
    const result = {};
    for (const index of names.keys()) {
      const name = names[(round + index) % names.length];
      result[name] = await turns[name]();
    }
    results.push(result);
  }
  return results;
}

/** One contender's figure in every round. */
export const figures = (rounds, name, field) => rounds.map((round) => round[name][field]);

/** Each ratio is taken within one round. */
export const ratios = (rounds, name, base, field) =>
  rounds.map((round) => round[name][field] / round[base][field]);

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}
