import type { Searchable } from './search-index.js';

export interface Candidate {
  document: Searchable;
  item: number;
  score: number;
}

/** Keeps the best so many of what it is offered, so a search's memory does not grow with the catalog. */
export class BestCandidates {
  readonly #kept: Candidate[] = [];
  /** Enough of those that are kept have at least this score. */
  #floor = 0;

  constructor(private readonly count: number) {}

  offer(document: Searchable, item: number, score: number): void {
    if (score <= this.#floor) return;
    if (this.#kept.push({ document, item, score }) >= 2 * this.count)
      this.#floor = this.sorted().at(-1)!.score;
  }

  /** Best first. Of two with the same score, the one that was offered first. */
  sorted(): Candidate[] {
    this.#kept.sort((a, b) => b.score - a.score).splice(this.count);
    return this.#kept;
  }
}
