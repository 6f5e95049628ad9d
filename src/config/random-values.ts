import { createHmac, randomBytes } from 'node:crypto';

const seed = process.env.GATEFOLD_RANDOM_SEED ?? randomBytes(32).toString('hex');

/** A process with this environment draws the same values, as the workers of one gateway must. */
export const sameDraws = { GATEFOLD_RANDOM_SEED: seed };

/**
 * Spring's `${random.*}`. A property keeps its draw for the life of the process, so that an instance
 * id does not change with every reload.
 */
export function randomValue(name: string, property: string): string | undefined {
  const kind = /^random\.(.*)/s.exec(name)?.[1];
  if (kind === undefined) return undefined;
  const hex = createHmac('sha256', seed).update(`${property} ${name}`).digest('hex').slice(0, 32);
  if (kind === 'uuid') return hex.replace(/(.{8})(.{4}).(.{3}).(.{3})/, '$1-$2-4$3-8$4-');
  if (!/^(int|long)/.test(kind)) return hex;
  const bounds = (kind.match(/-?\d+/g) ?? []).map(Number);
  const [least = 0, limit = 2 ** 31] = bounds.length === 1 ? [0, ...bounds] : bounds;
  return String(least + (parseInt(hex.slice(0, 12), 16) % Math.max(limit - least, 1)));
}
