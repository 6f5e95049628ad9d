/**
 * HTTP headers in wire order, as the flat name, value, name, value array that Node and undici both
 * take. Names are matched without regard to case and keep their spelling.
 */
export class HeaderList {
  constructor(readonly raw: string[] = []) {}

  static from(headers: Record<string, string | readonly string[] | undefined> = {}): HeaderList {
    const list = new HeaderList();
    for (const [name, values] of Object.entries(headers)) {
      for (const value of [values ?? []].flat()) list.append(name, value);
    }
    return list;
  }

  /** The first value. */
  get(name: string): string | undefined {
    const index = this.#find(name, 0);
    return index < 0 ? undefined : this.raw[index + 1];
  }

  getAll(name: string): string[] {
    const values: string[] = [];
    for (let index = this.#find(name, 0); index >= 0; index = this.#find(name, index + 2)) {
      values.push(this.raw[index + 1]!);
    }
    return values;
  }

  has(name: string): boolean {
    return this.#find(name, 0) >= 0;
  }

  append(name: string, value: string): void {
    this.raw.push(name, value);
  }

  set(name: string, ...values: string[]): void {
    this.delete(name);
    for (const value of values) this.raw.push(name, value);
  }

  delete(name: string): void {
    for (let index = this.#find(name, 0); index >= 0; index = this.#find(name, index))
      this.raw.splice(index, 2);
  }

  deleteWhere(test: (name: string) => boolean): void {
    const { raw } = this;
    let kept = 0;
    for (let index = 0; index < raw.length; index += 2) {
      if (test(raw[index]!)) continue;
      raw[kept++] = raw[index]!;
      raw[kept++] = raw[index + 1]!;
    }
    if (kept < raw.length) raw.length = kept;
  }

  clone(): HeaderList {
    return new HeaderList(this.raw.slice());
  }

  *[Symbol.iterator](): IterableIterator<[name: string, value: string]> {
    for (let index = 0; index < this.raw.length; index += 2) yield [this.raw[index]!, this.raw[index + 1]!];
  }

  #find(name: string, from: number): number {
    const { raw } = this;
    for (let index = from; index < raw.length; index += 2) {
      const candidate = raw[index]!;
      // The bit 32 is all that tells a capital from its small letter.
      if (candidate.length !== name.length || (candidate.charCodeAt(0) ^ name.charCodeAt(0)) & ~32) continue;
      if (candidate === name || candidate.toLowerCase() === name.toLowerCase()) return index;
    }
    return -1;
  }
}
