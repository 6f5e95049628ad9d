import { randomUUID } from 'node:crypto';
import type { Backend } from './backend.js';

const ID_KEY = 'id';
const CHECK_MILLIS = 250;

/**
 * Gives a backend a random id at the first write, and calls `onEmptied` when a later use finds that id gone.
 * The format mark would not do, because another replica may put the same mark back before this one looks.
 */
export function identifiedBackend(backend: Backend, onEmptied: () => void): Backend {
  let known: string | undefined;
  let checkedAt = -Infinity;
  let checking: Promise<void> | undefined;
  let naming: Promise<void> | undefined;

  function check(): Promise<void> {
    checkedAt = performance.now();
    return (checking ??= backend
      .get(ID_KEY)
      .then((stored) => {
        const earlier = known;
        known = stored?.toString();
        if (earlier !== undefined && known !== earlier) onEmptied();
      })
      .finally(() => (checking = undefined)));
  }

  async function beforeWrite(): Promise<void> {
    if (known !== undefined) return;
    await (naming ??= backend
      .update(ID_KEY, (id) => (id ? undefined : Buffer.from(randomUUID())))
      .then(check)
      // The write that follows meets the same fault, and reports it.
      .catch(() => {})
      .finally(() => (naming = undefined)));
  }

  return {
    async get(key) {
      if (performance.now() - checkedAt >= CHECK_MILLIS) await check();
      return backend.get(key);
    },
    set: (key, value) => beforeWrite().then(() => backend.set(key, value)),
    update: (key, change) => beforeWrite().then(() => backend.update(key, change)),
    delete: (key) => backend.delete(key),
  };
}
