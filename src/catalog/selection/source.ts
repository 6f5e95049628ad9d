import type { ServiceDocsSettings } from '../../config/settings/docs.js';
import type { Route } from '../../routing/route.js';

/** A place in the gateway's URL space where a service's documents may be. */
export interface Mount {
  route: Route;
  /** Percent-encoded, with the gateway's base path. */
  prefix: string;
  /** Set if the route's pattern has variables, which have sample values in `prefix`: `/t/{tenant}` for `/t/1`. */
  template?: string;
  /** The document's whole URL, where it is known and need not be looked for. */
  url?: string;
}

/** A documented service. It gives one entry, or one for each of its groups. */
export interface Source {
  id: string;
  name: string;
  order: number;
  /** In order of preference. A file or a fixed URL may have none. */
  mounts: Mount[];
  /** The URL, from the hub's root, by which Knife4j's or springdoc's settings list it. */
  listedUrl?: string;
  settings: ServiceDocsSettings;
}

/** Why a route is or is not listed. */
export interface Verdict {
  route: string;
  listed: boolean;
  reason: string;
}

export interface Selection {
  sources: Source[];
  verdicts: Verdict[];
  /** Keys of `gatefold.docs.services` that name nothing. */
  unusedSettings: string[];
}
