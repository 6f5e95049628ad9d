import { signal } from '@preact/signals';
import { gatewayRoot } from '../gateway/address.js';

const formatVersion = 1;

/** A reactive value that outlives a reload. */
export interface Stored<T> {
  value: T;
}

/** `tab` is forgotten when the tab closes; `device` stays. */
type Lifetime = 'tab' | 'device';

const storageOf = (lifetime: Lifetime): Storage => (lifetime === 'tab' ? sessionStorage : localStorage);

/** Two gateways may share an origin, each under a path of its own. */
const keyOf = (name: string): string => `gatefold:${gatewayRoot.pathname}:${name}`;

function read<T>(name: string, lifetime: Lifetime): { version: number; value: T } | undefined {
  try {
    const text = storageOf(lifetime).getItem(keyOf(name));
    return text ? (JSON.parse(text) as { version: number; value: T }) : undefined;
  } catch {
    return undefined;
  }
}

/** Set once the browser has refused a write, because storage is full or turned off. */
export const storageFailed = signal(false);

function write<T>(name: string, lifetime: Lifetime, value: T): void {
  if ((read(name, lifetime)?.version ?? 0) > formatVersion) return;
  try {
    storageOf(lifetime).setItem(keyOf(name), JSON.stringify({ version: formatVersion, value }));
  } catch {
    storageFailed.value = true;
  }
}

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
  addEventListener('storage', (event) => {
    if (event.key === keyOf(name)) current.value = load();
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

/** What is stored now under the names that start with `prefix`, by the rest of each name. */
export function storedUnder<T>(prefix: string, lifetime: Lifetime = 'device'): [string, T][] {
  try {
    return Object.keys(storageOf(lifetime)).flatMap((key) => {
      const rest = key.slice(keyOf(prefix).length);
      const record = key.startsWith(keyOf(prefix)) ? read<T>(prefix + rest, lifetime) : undefined;
      return record?.version === formatVersion ? [[rest, record.value]] : [];
    });
  } catch {
    return [];
  }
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
  for (const [name] of storedUnder('', 'tab')) sessionStorage.removeItem(keyOf(name));
}
