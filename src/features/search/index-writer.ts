import { pathStartOf } from './match-url.js';
import { foldForSearch, none, Role, View, type SearchIndex, type SearchItem } from './search-index.js';
import { textTableOf } from './text-table.js';

/** Collects the nodes of a search index. A node is known by its number. */
export class IndexWriter {
  readonly #roles: Role[] = [];
  readonly #views: number[] = [];
  readonly #texts: number[] = [];
  readonly #parents: number[] = [];
  readonly #nextUsers: number[] = [];
  readonly #textIds = new Map<string, number>();
  readonly #items: string[] = [];
  readonly #kinds: Role[] = [];
  readonly #pathStarts: string[] = [];

  item(item: SearchItem): number {
    this.#kinds.push(Role[item.kind]);
    if (item.kind === 'operation') this.#pathStarts.push(pathStartOf(item.template ?? item.path!));
    return this.#push(Role[item.kind], none, this.#items.push(JSON.stringify(item)) - 1, View.all);
  }

  node(role: Role, parent: number, text?: string, views: number = View.all): number {
    return this.#push(role, parent, text ? this.#idOf(text) : none, views);
  }

  /** One node for each text that is there, and that does not repeat the one before it. */
  texts(role: Role, parent: number, texts: (string | undefined)[]): void {
    // An item's own text is the same in every view, so one view is enough to find it.
    const parentRole = this.#roles[parent]!;
    const views = parentRole > Role.page ? View.all : parentRole === Role.model ? View.model : View.request;
    let previous: string | undefined;
    for (const text of texts) {
      if (text && text !== previous) this.node(role, parent, (previous = text), views);
    }
  }

  /** A node uses at most one schema. */
  use(user: number, schema: number): void {
    this.#nextUsers[user] = this.#parents[schema]!;
    this.#parents[schema] = user;
  }

  finish(): SearchIndex {
    const texts = [...this.#textIds.keys()];
    const NumberArray = this.#roles.length < 2 ** 15 ? Int16Array : Int32Array;
    return {
      roles: new Uint8Array(this.#roles),
      views: new Uint8Array(this.#views),
      texts: new NumberArray(this.#texts),
      parents: new NumberArray(this.#parents),
      nextUsers: new NumberArray(this.#nextUsers),
      folded: textTableOf(texts.map(foldForSearch)),
      written: textTableOf(texts),
      items: textTableOf(this.#items),
      kinds: new Uint8Array(this.#kinds),
      pathStarts: this.#pathStarts,
    };
  }

  #push(role: Role, parent: number, text: number, views: number): number {
    this.#views.push(views);
    this.#texts.push(text);
    this.#parents.push(parent);
    this.#nextUsers.push(none);
    return this.#roles.push(role) - 1;
  }

  #idOf(text: string): number {
    let id = this.#textIds.get(text);
    if (id === undefined) this.#textIds.set(text, (id = this.#textIds.size));
    return id;
  }
}
