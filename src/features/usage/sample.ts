import { OperationIndex, type Indexed } from '../../openapi/operation-index.js';

/** A JSON body as it was on the wire. */
export interface SampledBody {
  bytes: Uint8Array;
  /** Its `Content-Type` and `Content-Encoding`. */
  type: string;
  encoding?: string;
}

/** One call that a service answered. It holds values, so it lives only until it has been checked. */
export interface Sample {
  status: number;
  /** Raw, with its `?`, or empty. */
  query: string;
  request?: SampledBody;
  response?: SampledBody;
}

/** Finds the operation of a real call. Servers read a path alike with `;parameters`, and many with a last slash. */
export class CallIndex<Item extends Indexed> {
  readonly #exact = new OperationIndex<Item>([]);
  /** ASP.NET and Express read a path in any case. */
  readonly #lowerCase = new OperationIndex<Indexed & { item: Item }>([]);

  add(item: Item): void {
    this.#exact.add(item);
    this.#lowerCase.add({ method: item.method, path: item.path.toLowerCase(), item });
  }

  find(method: string, path: string): Item | undefined {
    const found = this.#exact.match(method, path);
    if (found) return found;
    const plain = path.replace(/;[^/]*/g, '').replace(/(?<=.)\/$/, '');
    return this.#exact.match(method, plain) ?? this.#lowerCase.match(method, plain.toLowerCase())?.item;
  }
}
