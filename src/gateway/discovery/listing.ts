import pLimit from 'p-limit';
import { z } from 'zod';
import { originOf, type Instance } from './instance.js';

/** Whatever a service has said of itself, as text. */
export const metadataSchema = z
  .unknown()
  .optional()
  .transform((metadata): Record<string, string> => {
    const entries = typeof metadata === 'object' ? Object.entries<unknown>({ ...metadata }) : [];
    const asText = (value: unknown) => (typeof value === 'string' ? value : JSON.stringify(value));
    return Object.fromEntries(entries.map(([key, value]) => [key, asText(value)]));
  });

/** Registries store any address that they are sent. One bad entry must not cost the others. */
export function usable(instance: Instance): boolean {
  return instance.port > 0 && /^[^\s/\\?#@]+$/.test(instance.host) && URL.canParse(originOf(instance));
}

/** For registries that answer for one service at a time. The first failure ends the asking. */
export async function instancesOfAll(
  names: string[],
  instancesOf: (name: string) => Promise<Instance[]>,
): Promise<Instance[]> {
  const limit = pLimit(8);
  try {
    return (await Promise.all(names.map((name) => limit(instancesOf, name)))).flat();
  } finally {
    limit.clearQueue();
  }
}
