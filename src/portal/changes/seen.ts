import type { ServiceEntry } from '../../hub/api/services.js';
import { inView } from '../gateway/address.js';
import { stored, storedUnder } from '../state/stored.js';

/** What the reader has seen. Times stand for versions, because numbers start again when a store is emptied. */
export interface Seen {
  /** Every version recorded up to this time has been seen, unless `services` says otherwise. Empty before the first visit. */
  at: string;
  /** By id, when the version that the reader last saw was recorded. */
  services: Record<string, string>;
  /** The ids of the services that are not new to the reader. */
  known: string[];
}

/** Release 0.1 kept a time for each service, and an earlier one in a tab that still showed marks. */
const ofEarlierRelease = [
  ...storedUnder<string>('newest-seen:'),
  ...storedUnder<string>('seen-before-visit:', 'tab'),
].filter(([, time]) => time);

export const seen = stored<Seen>(inView('seen'), {
  at: '',
  services: Object.fromEntries(ofEarlierRelease),
  known: [],
});

export const idsOf = ({ id, formerIds = [] }: ServiceEntry): string[] => [id, ...formerIds];

export function seenAt(entry: ServiceEntry): string {
  const { at, services } = seen.value;
  const id = idsOf(entry).find((each) => Object.hasOwn(services, each));
  return id === undefined ? at : services[id]!;
}
