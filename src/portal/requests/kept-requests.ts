import { stored, storedSecrets } from '../state/stored.js';
import type { Draft } from '../try/request/draft.js';

/** A request that can be opened again. Credentials and files are no part of it. */
export interface KeptRequest {
  service: string;
  key: string;
  method: string;
  url: string;
  draft: Draft;
  time: number;
  /** Of a saved request. */
  name?: string;
  /** Of one in the history, if it was answered. */
  status?: number;
  millis?: number;
}

/** Newest first. What was typed may be a password, so it stays in the tab unless the user asks. */
export const sentRequests = storedSecrets<KeptRequest>('sent-requests');

export const savedRequests = stored<KeptRequest[]>('saved-requests', []);

const mostSent = 100;

/** A browser gives an origin about five million characters, and credentials need room too. */
const mostCharacters = 1_000_000;

export function remember(request: Omit<KeptRequest, 'time'>): void {
  let room = mostCharacters;
  sentRequests.value = [{ ...request, time: Date.now() }, ...sentRequests.value]
    .slice(0, mostSent)
    .filter((each) => {
      const size = JSON.stringify(each).length;
      if (size > room) return false;
      room -= size;
      return true;
    });
}
