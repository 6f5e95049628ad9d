import type { Catalog, CatalogEntry } from './catalog.js';
import type { Searchable } from './search.js';
import type { indexDocument } from './search/build-index.js';
import type { SearchIndex } from './search/search-index.js';
import type { Searchable as Indexed } from './search/search.js';

const indexes = new WeakMap<object, Promise<SearchIndex>>();

/** The catalog as one reader may see it. */
export class View {
  constructor(private readonly catalog: Catalog) {}

  entries(): CatalogEntry[] {
    return this.catalog.entries();
  }

  async refresh(freshness: 'loaded'): Promise<void> {
    void freshness;
    let timer: NodeJS.Timeout | undefined;
    const loaded = this.catalog.refresh({ maxAge: Infinity });
    await Promise.race([loaded, new Promise((resolve) => (timer = setTimeout(resolve, 4000)))]);
    clearTimeout(timer);
  }

  async searchIndexes(): Promise<Indexed[]> {
    const entries = this.entries().filter(({ status }) => status !== 'down');
    return Promise.all(
      entries.map(async ({ id, name, group }) => {
        const document = (await this.catalog.document(id))!;
        const index =
          indexes.get(document) ??
          this.catalog.workers.run<typeof indexDocument>(
            'catalog/search/build-index.js',
            'indexDocument',
            document,
          );
        indexes.set(document, index);
        return { service: id, serviceName: name, group, index: await index };
      }),
    );
  }

  searchables(): Promise<Searchable[]> {
    return Promise.resolve(this.catalog.searchables());
  }
}
