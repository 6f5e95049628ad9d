/** Random numbers that follow from a text alone, so that a mock answers alike on every run and replica. */
export class Dice {
  private state = 0x811c9dc5;

  constructor(seed: string) {
    for (let index = 0; index < seed.length; index++)
      this.state = Math.imul(this.state ^ seed.charCodeAt(index), 0x01000193);
  }

  /** Both ends are included. */
  between(low: number, high: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return low + Math.floor((((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32) * (high - low + 1));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)]!;
  }

  digits(count: number, radix = 10): string {
    return Array.from({ length: count }, () => this.between(0, radix - 1).toString(radix)).join('');
  }
}
