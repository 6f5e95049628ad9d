import { signal } from '@preact/signals';
import { storageIdKey } from '../../web/api/session.js';
import { gatewayRoot } from '../hub/address.js';

const formatVersion = 1;

/** A reactive value that outlives a reload. */
export interface Stored<T> {
  value: T;
}

/** `tab` is forgotten when the tab closes; `device` stays. */
type Lifetime = 'tab' | 'device';

const storageOf = (lifetime: Lifetime): Storage => (lifetime === 'tab' ? sessionStorage : localStorage);

/** Two gateways may share an origin, each under a path of its own. */
const root = `gatefold:${gatewayRoot.pathname}:`;

/** These names, with or without `@ENVIRONMENT`, are kept for each account apart. Signing out deletes the secrets. */
const secretNames = ['credentials', 'default-values', 'sent-requests'];
const personalNames = [...secretNames, 'saved-requests', 'token-rules'];
const isAmong = (names: string[], name: string): boolean => names.includes(name.split('@')[0]!);
export const isPersonal = (name: string): boolean => isAmong(personalNames, name);

/** Whose data the page works with. */
export interface Owner {
  /** Of a reader who has signed in. */
  account?: string;
  /** The reader could sign in, and has not. */
  isGuest: boolean;
}

let owner: Owner | undefined;

export const folderOf = (account?: string): string =>
  account ? `${root}account:${encodeURIComponent(account)}:` : root;

const keyOf = (name: string, lifetime: Lifetime): string =>
  (lifetime === 'device' && isPersonal(name) ? folderOf(owner?.account) : root) + name;

/** The rest of each key that starts with `prefix`. None where the browser has storage turned off. */
export function namesUnder(prefix: string, lifetime: Lifetime): string[] {
  try {
    return Object.keys(storageOf(lifetime)).flatMap((key) =>
      key.startsWith(prefix) ? key.slice(prefix.length) : [],
    );
  } catch {
    return [];
  }
}

export function read<T>(name: string, lifetime: Lifetime): { version: number; value: T } | undefined {
  try {
    const text = storageOf(lifetime).getItem(keyOf(name, lifetime));
    return text ? (JSON.parse(text) as { version: number; value: T }) : undefined;
  } catch {
    return undefined;
  }
}

function storageId(): unknown {
  try {
    return (localStorage[storageIdKey] ??= String(Math.random()));
  } catch {
    return undefined;
  }
}

const firstStorageId = storageId();
export const wasStorageCleared = (): boolean => storageId() !== firstStorageId;

/** Set once the browser has refused a write, because storage is full or turned off. */
export const storageFailed = signal(false);

function write<T>(name: string, lifetime: Lifetime, value: T): void {
  if ((read(name, lifetime)?.version ?? 0) > formatVersion) return;
  const record = { version: formatVersion, value, ...(owner?.isGuest && { isGuest: true }) };
  try {
    storageOf(lifetime).setItem(keyOf(name, lifetime), JSON.stringify(record));
  } catch {
    storageFailed.value = true;
  }
}

const reloads: (() => void)[] = [];

/** Values must be plain JSON, and are replaced, never edited. Data of a newer format is left as it is. */
export function stored<T>(
  name: string,
  initial: T,
  lifetime: Lifetime = 'device',
): Stored<T> & { peek: () => T } {
  const load = (): T => {
    const record = read<T>(name, lifetime);
    return record?.version === formatVersion ? (record.value ?? initial) : initial;
  };
  const current = signal(load());
  reloads.push(() => (current.value = load()));
  addEventListener('storage', (event) => {
    if (event.key === keyOf(name, lifetime)) current.value = load();
  });
  return {
    get value() {
      return current.value;
    },
    set value(next) {
      write(name, lifetime, next);
      current.value = next;
    },
    peek: () => current.peek(),
  };
}

/** A list that may hold secrets: it belongs to the tab, until the user sets `isKept`. */
export function storedSecrets<T>(name: string): Stored<T[]> & { isKept: boolean } {
  const inTab = stored<T[]>(name, [], 'tab');
  const onDevice = stored<T[] | false>(name, false);
  return {
    get value() {
      return onDevice.value || inTab.value;
    },
    set value(next) {
      (onDevice.value ? onDevice : inTab).value = next;
    },
    get isKept() {
      return onDevice.value !== false;
    },
    set isKept(keep) {
      const list = this.value;
      onDevice.value = keep && list;
      inTab.value = keep ? [] : list;
    },
  };
}

/** Removes all that belongs to this tab. What the page has already read stays until it is loaded again. */
export function forgetTab(): void {
  for (const name of namesUnder(root, 'tab')) sessionStorage.removeItem(root + name);
}

/** Removes the credentials and the history that the owner chose to keep on the device. */
export function forgetKeptSecrets(): void {
  const folder = folderOf(owner?.account);
  for (const name of namesUnder(folder, 'device'))
    if (isAmong(secretNames, name)) localStorage.removeItem(folder + name);
}

/** Has every value read again, as the owner's. */
export function openStorageOf(next: Owner): void {
  owner = next;
  for (const reload of reloads) reload();
}
