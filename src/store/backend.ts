import type { Store } from './store.js';

/** Where a store's bytes go. The format version and health are the same for all, and are added on top. */
export type Backend = Omit<Store, 'health' | 'integrity'>;
