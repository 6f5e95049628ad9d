import { batch, computed, signal } from '@preact/signals';
import { messageOf } from '../../core/errors.js';
import type { ServiceEntry } from '../../web/api/services.js';
import { place } from '../state/place.js';
import { entryOfOlderId } from '../storage-migration/storage.js';
import { hubJson } from './hub-client.js';

/** Undefined until the gateway has first answered. */
export const services = signal<ServiceEntry[]>();
export const servicesError = signal<string>();

const byId = computed(() => new Map(services.value?.map((entry) => [entry.id, entry])));

export const entryOf = (id: string | undefined): ServiceEntry | undefined =>
  id === undefined ? undefined : (byId.value.get(id) ?? entryOfOlderId(id, services.value ?? []));

export const currentEntry = computed(() => entryOf(place.value.service));

/** The services whose check has ended since the reader came to the page. */
const checked = new Set<string>();

/** Routine checks do not count, or the status of every service would keep flickering. */
export const isChecking = (entry: ServiceEntry): boolean => entry.checking === true && !checked.has(entry.id);

const pollMillis = { least: 400, most: 15_000 };
let nextPoll: ReturnType<typeof setTimeout> | undefined;
let pause = pollMillis.least;
let asked = 0;
let shown = 0;

/** `held` asks no service that was asked lately; `checked` asks them and waits a moment; `forced` waits for all. doc.html preloads the first. */
const queries = { held: '?wait=false', checked: '', forced: '?refresh=true' };

async function poll(freshness: keyof typeof queries): Promise<void> {
  const turn = ++asked;
  try {
    const entries = await hubJson<ServiceEntry[]>(`_gatefold/services${queries[freshness]}`);
    // A request that waited for the services has the later answer, whenever it was sent.
    if (turn > shown || freshness !== 'held') {
      shown = freshness === 'held' ? turn : asked;
      for (const { id, checking } of entries) if (!checking) checked.add(id);
      batch(() => {
        services.value = entries;
        servicesError.value = undefined;
      });
    }
  } catch (error) {
    servicesError.value = messageOf(error);
  }
  clearTimeout(nextPoll);
  if (document.hidden) return;
  const isAwaited = (entry: ServiceEntry): boolean =>
    entry.loading || isChecking(entry) || (entry.checking === true && entry === currentEntry.peek());
  const isPending = !servicesError.peek() && services.peek()?.some(isAwaited);
  nextPoll = setTimeout(() => void poll('held'), isPending ? pause : pollMillis.most);
  // A service that hangs must not keep every open portal polling fast.
  pause = isPending ? Math.min(pause * 1.25, pollMillis.most) : pollMillis.least;
}

/** Reads the list now, and again from time to time while the page is in view. */
export function watchServices(freshness: keyof typeof queries = 'held'): Promise<void> {
  pause = pollMillis.least;
  return poll(freshness);
}

document.addEventListener('visibilitychange', () => {
  if (document.hidden) return;
  checked.clear();
  void watchServices();
});
