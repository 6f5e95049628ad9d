import { computed, signal } from '@preact/signals';
import { messageOf } from '../../core/errors.js';
import type { Gateways } from '../../web/api/gateways.js';
import { stored } from '../state/stored.js';
import { gatewayUrl } from './address.js';
import { hubJson } from './hub-client.js';

/** Where calls can go. Undefined until the hub has said. */
export const gateways = signal<Gateways>();
export const gatewaysError = signal<string>();

export async function loadGateways(): Promise<void> {
  gatewaysError.value = undefined;
  try {
    gateways.value = await hubJson<Gateways>('_gatefold/gateways');
  } catch (error) {
    gatewaysError.value = messageOf(error);
  }
}

void loadGateways();

/** It belongs to the tab, so that a new tab never starts on production. */
export const chosenEnvironment = stored('environment', '', 'tab');

const environment = computed(() =>
  gateways.value?.environments.find(({ name }) => name === chosenEnvironment.value),
);

/** The environment that calls go to; '' is the default gateway. */
export const environmentName = computed(() =>
  gateways.value ? (environment.value?.name ?? '') : chosenEnvironment.value,
);

/** The address at which a client reaches a path: on an operation's own `origin`, or else on the chosen gateway. */
export function publicUrl(path: string, origin = ''): string {
  const url = origin || (environment.value?.url ?? gateways.value?.url);
  return url === undefined ? gatewayUrl(path) : `${url}/${path.replace(/^\//, '')}`;
}
