import type { validateDocument } from './tasks/validate.js';
import type { WorkerPool } from './worker-pool.js';

/** The validator follows every reference each time it meets it, which on some documents never ends. */
const timeoutSeconds = 20;

/** The validator's findings on one document. They arrive some time after the document is first served. */
export class Validation {
  findings: string[] = [];
  readonly finished: Promise<void>;
  readonly #controller = new AbortController();

  constructor(gzip: Uint8Array, workers: WorkerPool) {
    this.finished = this.#run(gzip, workers);
  }

  cancel(): void {
    this.#controller.abort();
  }

  async #run(gzip: Uint8Array, workers: WorkerPool): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const onProgress = (): void => void (timer = setTimeout(() => this.cancel(), timeoutSeconds * 1000));
    try {
      this.findings = await workers.run<typeof validateDocument>(
        'catalog/tasks/validate.js',
        'validateDocument',
        { gzip },
        { background: true, signal: this.#controller.signal, onProgress },
      );
    } catch {
      this.findings = [
        `Validation: it did not finish within ${timeoutSeconds} seconds, so it has no findings.`,
      ];
    } finally {
      clearTimeout(timer);
    }
  }
}
