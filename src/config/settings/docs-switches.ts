import { z } from 'zod';
import type { Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { isHubMode } from './hub.js';

export interface DocsSwitch {
  enabled: boolean;
  /** The setting that decided, such as `springdoc.api-docs.enabled: false`. Absent where none says off. */
  decidedBy?: string;
}

/** The switches of Knife4j, springdoc and springfox. A hub is off if one of its own is false. */
const otherHubs = [
  ['knife4j.gateway.enabled'],
  ['springdoc.api-docs.enabled', 'springdoc.swagger-ui.enabled'],
  ['springfox.documentation.enabled', 'springfox.documentation.swagger-ui.enabled'],
];

/**
 * Whether documentation is served. Teams turn it off in production with a key such as `springdoc.api-docs.enabled`.
 * It stays on if another tool's switch is on, as after a move from springfox to Knife4j.
 */
export function readDocsSwitch(properties: Properties, problems: Problem[]): DocsSwitch {
  const read = (key: string, found: Problem[]) => {
    const enabled = properties.bind(key, z.boolean().optional(), found);
    return enabled === undefined ? [] : [{ enabled, decidedBy: `${key}: ${enabled}` }];
  };
  const isOff = ({ enabled }: DocsSwitch) => !enabled;

  // Faults in Gatefold's and Knife4j's keys are reported by the readers of those sections.
  const [own] = read('gatefold.docs.enabled', []);
  const isProduction = read('knife4j.production', []).some(({ enabled }) => enabled);
  const others = otherHubs.flatMap((keys) => {
    const switches = keys.flatMap((key) => read(key, key.startsWith('knife4j') ? [] : problems));
    return switches.find(isOff) ?? switches.slice(0, 1);
  });

  if (own?.enabled === false) return own;
  // To run a hub is to ask for documentation.
  if (isHubMode(properties)) return { enabled: true };
  if (isProduction) return { enabled: false, decidedBy: 'knife4j.production: true' };
  const off = others.find(isOff);
  if (!off) return { enabled: true };
  return own ?? others.find(({ enabled }) => enabled) ?? off;
}

/** For start-up and `check`. */
export function describeDocsSwitch({ enabled, decidedBy }: DocsSwitch): string | undefined {
  if (decidedBy === undefined) return undefined;
  const isOverridable = !enabled && /^(knife4j\.gateway|spring)/.test(decidedBy);
  const advice = isOverridable ? ' To serve it, set gatefold.docs.enabled: true.' : '';
  return `Documentation is ${enabled ? 'on' : 'off'} because of ${decidedBy}.${advice}`;
}
