/** Runs the tasks of each key one after another, in the order given. Other keys do not wait. */
export class Turns {
  private readonly last = new Map<string, Promise<unknown>>();

  async take<T>(key: string, task: () => Promise<T>): Promise<T> {
    const turn = (this.last.get(key) ?? Promise.resolve()).then(task, task);
    this.last.set(key, turn);
    try {
      return await turn;
    } finally {
      if (this.last.get(key) === turn) this.last.delete(key);
    }
  }

  /** Waits for every task given so far, whatever its outcome. */
  async finished(): Promise<void> {
    await Promise.allSettled(this.last.values());
  }
}
