/** Runs the tasks of each key one after another, in the order given. Other keys do not wait. */
export class KeyedMutex {
  private readonly last = new Map<string, Promise<unknown>>();

  async run<T>(key: string, task: () => Promise<T>): Promise<T> {
    const result = (this.last.get(key) ?? Promise.resolve()).then(task, task);
    this.last.set(key, result);
    try {
      return await result;
    } finally {
      if (this.last.get(key) === result) this.last.delete(key);
    }
  }

  /** Waits for every task given so far, whatever its outcome. */
  async finished(): Promise<void> {
    await Promise.allSettled(this.last.values());
  }
}
