import { z } from 'zod';
import { reportTo, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { dataSize, duration } from '../units.js';

const observation = z.strictObject({
  enabled: z.boolean().default(false),
  /** How many calls a process may check against their documents. With 0 it only counts. */
  samplesPerSecond: z.number().min(0).default(50),
  /** A larger body is not checked. */
  maxBodySize: dataSize.pipe(z.number().min(0)).default(64 * 1024),
  saveInterval: duration.pipe(z.number().min(100)).default(5000),
});

export type ObservationSettings = z.output<typeof observation>;

export function readObservationSettings(
  properties: Properties,
  isHub: boolean,
  problems: Problem[],
): ObservationSettings {
  const settings = properties.bind('gatefold.traffic', observation, problems) ?? observation.parse({});
  if (!settings.enabled || !isHub) return settings;
  const message =
    'gatefold.traffic.enabled has no effect beside another gateway, which carries the calls. Check a recording of them with gatefold drift.';
  reportTo(problems, properties.originOf('gatefold.traffic.enabled')).warn('ignored-key', message);
  return { ...settings, enabled: false };
}
