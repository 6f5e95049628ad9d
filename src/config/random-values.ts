import { randomBytes, randomInt, randomUUID } from 'node:crypto';

const drawn = new Map<string, string>();

/**
 * Spring's `${random.*}`. A property keeps its draw for the life of the process, so that an instance
 * id does not change with every reload.
 */
export function randomValue(name: string, property: string): string | undefined {
  if (!name.startsWith('random.')) return undefined;
  const key = `${property} ${name}`;
  if (!drawn.has(key)) drawn.set(key, draw(name.slice('random.'.length)));
  return drawn.get(key);
}

function draw(kind: string): string {
  if (kind === 'uuid') return randomUUID();
  if (!/^(int|long)/.test(kind)) return randomBytes(16).toString('hex');
  const bounds = (kind.match(/-?\d+/g) ?? []).map(Number);
  const [least = 0, limit = 2 ** 31] = bounds.length === 1 ? [0, ...bounds] : bounds;
  return String(least + randomInt(Math.min(Math.max(limit - least, 1), 2 ** 47)));
}
