import { WorkerPool } from '../../src/catalog/worker-pool.js';
import { onCleanup } from '../support/cleanup.js';

test('cancelling a task that is compressing does not abort the process', async () => {
  const pool = new WorkerPool(() => 60_000);
  onCleanup(() => pool.close());
  const module = new URL('compressing-task.js', import.meta.url).href;
  for (let round = 0; round < 60; round++) {
    const caller = new AbortController();
    const onProgress = () => setTimeout(() => caller.abort(new Error('left')), 5);
    await expect(
      pool.run(module, 'compressForever', {}, { signal: caller.signal, onProgress }),
    ).rejects.toThrow('left');
  }
});
