import { computed, signal } from '@preact/signals';
import { signInPath, signOutPath, type SessionInfo } from '../../hub/api/session.js';
import { gatewayUrl } from '../gateway/address.js';
import { callHub, hubJson, isRefused } from '../gateway/hub-client.js';
import { services } from '../gateway/services.js';
import { forgetTab } from '../state/stored.js';

export const session = signal<SessionInfo>();

/** Those that the reader may preview. */
export const audiences = signal<string[]>([]);

const hasBeenSignedIn = signal(false);

/** Where anonymous readers are let in, the hub refuses nothing: the reader just sees less. */
export const hasSessionEnded = computed(
  () => isRefused.value || (hasBeenSignedIn.value && session.value?.canSignIn === true),
);

export const signInUrl = (): string =>
  gatewayUrl(`${signInPath}?next=${encodeURIComponent(`doc.html${location.search}${location.hash}`)}`);

/** The next person at this tab gets none of the reader's tabs, inputs or credentials. */
export async function signOut(): Promise<void> {
  await callHub(signOutPath, { method: 'POST', headers: { 'content-type': 'application/json' } });
  forgetTab();
  location.replace(gatewayUrl('doc.html'));
}

/** Asks who the reader is whenever what they see has changed. The list of services reports a hub that fails. */
export function watchSession(): void {
  computed(() => services.value?.map(({ id, etag }) => id + etag).join()).subscribe((seen) => {
    if (seen === undefined) return;
    hubJson<SessionInfo>('_gatefold/session').then(
      (info) => {
        session.value = info;
        hasBeenSignedIn.value ||= info.via !== 'none';
      },
      () => {},
    );
    hubJson<string[]>('_gatefold/audiences').then(
      (names) => (audiences.value = names),
      () => {},
    );
  });
}
