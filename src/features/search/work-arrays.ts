/**
 * Arrays that all searches share, because new ones for each of a thousand indexes would cost more than the search.
 * That is safe as long as nothing is awaited between writing and reading them.
 */
export class WorkArrays<Arrays> {
  #length = -1;
  #arrays!: Arrays;

  constructor(private readonly make: (length: number) => Arrays) {}

  /** They hold whatever their last user wrote, and may be longer than was asked for. */
  atLeast(length: number): Arrays {
    if (length > this.#length) this.#arrays = this.make((this.#length = length));
    return this.#arrays;
  }
}
