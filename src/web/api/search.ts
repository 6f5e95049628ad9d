import type { SearchHit } from './services.js';

/** A `page` is a guide, or a service's introduction. */
export type SearchKind = 'operation' | 'webhook' | 'model' | 'page';

export interface SearchResult {
  /** An entry's `id`. */
  service: string;
  serviceName: string;
  kind: SearchKind;
  /** An operation's key, a model's name or a guide's key; '' for the introduction. */
  key: string;
  /** A summary, a name or a title. It may be ''. */
  title: string;
  /** These five are an operation's or a webhook's, as in `SearchHit`. */
  method?: string;
  origin?: string;
  path?: string;
  tags?: string[];
  deprecated?: boolean;
  matched: SearchHit['matched'];
  /** The field or parameter that has a word which the path and the title lack. */
  field?: string;
  /** The model that has that field. */
  model?: string;
  /** The text around that word, unless it is the field's name. */
  excerpt?: string;
}

/** `GET /_gatefold/search/results?q=WORDS[&limit=50][&offset=0][&service=ID][&kind=KIND]` */
export interface SearchReply {
  /** How many hits there are in the wanted service and kind. */
  total: number;
  /** Best first. */
  hits: SearchResult[];
  /** The hits of the wanted kind in each service that has any, whichever service is wanted. Most first. */
  services: { id: string; name: string; count: number }[];
  /** The hits of each kind in the wanted service, whichever kind is wanted. */
  kinds: Record<SearchKind, number>;
  /** The words of a very long query that were not looked for. */
  ignoredWords: string[];
  /** The names of the services that were not searched, because there is no document of theirs yet. */
  unsearched: string[];
}
