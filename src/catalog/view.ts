import type { Catalog, CatalogEntry } from './catalog.js';
import type { Searchable } from './search.js';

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

  searchables(): Promise<Searchable[]> {
    return Promise.resolve(this.catalog.searchables());
  }
}
