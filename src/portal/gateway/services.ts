import { computed, signal } from '@preact/signals';
import type { ServiceEntry } from '../../hub/api/services.js';
import { place } from '../state/place.js';
import { hubJson, messageOf } from './hub-client.js';

/** Undefined until the gateway has first answered. */
export const services = signal<ServiceEntry[]>();
export const servicesError = signal<string>();

export const entryOf = (id: string | undefined): ServiceEntry | undefined =>
  services.value?.find((entry) => entry.id === id);

export const currentEntry = computed(() => entryOf(place.value.service));

const pollMillis = { loading: 500, settled: 15_000 };
let nextPoll: ReturnType<typeof setTimeout> | undefined;

/** Reads the list now, and again from time to time while the page is in view. */
export async function watchServices({ refresh = false } = {}): Promise<void> {
  try {
    services.value = await hubJson<ServiceEntry[]>(
      `_gatefold/services?${refresh ? 'refresh=true' : 'wait=false'}`,
    );
    servicesError.value = undefined;
  } catch (error) {
    servicesError.value = messageOf(error);
  }
  clearTimeout(nextPoll);
  if (document.hidden) return;
  const isLoading = !servicesError.value && services.value?.some((entry) => entry.loading);
  nextPoll = setTimeout(() => void watchServices(), isLoading ? pollMillis.loading : pollMillis.settled);
}

document.addEventListener('visibilitychange', () => {
  if (!document.hidden) void watchServices();
});
