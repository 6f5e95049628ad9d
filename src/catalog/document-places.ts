import { originOf } from '../discovery/instance.js';
import { canonicalPath, isOddlySpelled } from '../proxy/request-path.js';
import type { Route } from '../routing/route.js';
import { originKey, serviceKey, type CatalogContext } from './context.js';
import type { TrackedDocument } from './entry.js';
import { otherTails } from './fetching/places.js';
import { hidesAny, ruleFor } from './hiding.js';
import { splitUrl } from './prefix.js';
import type { Source } from './selection/source.js';

interface Documented {
  source: Source;
  documents: TrackedDocument[];
}

/** A request on its way to a service. */
interface Call {
  routeId: string | undefined;
  /** Set if a filter has replaced the route's target. */
  origin: string | undefined;
}

const maxDecodings = 3;

/**
 * Every way in which some server may read a path. Servers variously ignore case, `;parameters`, doubled
 * slashes and spaces around a segment, and each proxy on the way may decode once more.
 */
export function readingsOf(path: string): string[] {
  const readings = [path];
  for (let last = path; isOddlySpelled(last) && readings.length <= maxDecodings;) {
    readings.push((last = canonicalPath(last)));
  }
  return readings.map((reading) => reading.replace(/[\s\p{Cc}]/gu, '').toLowerCase());
}

const withoutLastSlash = (path: string): string => (path.endsWith('/') ? path.slice(0, -1) : path);

const defaultPlaces = new Set(otherTails.map(withoutLastSlash).flatMap(withTwins));

/** The paths at which the services themselves give their documents, and the files that those refer to. */
export class DocumentPlaces {
  readonly #byPath = new Map<string, Set<Documented>>();
  readonly #routes: Map<string, Route>;

  constructor(
    private readonly all: readonly Documented[],
    private readonly context: CatalogContext | undefined,
  ) {
    this.#routes = new Map(context?.table.routes.map((route) => [route.id, route]));
    for (const documented of all) {
      for (const reading of documented.documents.flatMap(pathsOf).flatMap(withTwins).flatMap(readingsOf)) {
        const key = withoutLastSlash(reading);
        this.#byPath.set(key, (this.#byPath.get(key) ?? new Set()).add(documented));
      }
    }
  }

  /** Whether a call asks its service for a document, given `readingsOf` its paths. */
  has(readings: readonly string[], call: Call): boolean {
    // Spring 4 answers /doc.json as it does /doc.
    const keys = readings.map(withoutLastSlash).flatMap((key) => [key, key.replace(/\.\w*$/, '')]);
    return keys.some(
      (key) =>
        [...(this.#byPath.get(key) ?? [])].some((each) => this.#reaches(call, each)) ||
        (defaultPlaces.has(key) && this.#mayBeAt(key, call)),
    );
  }

  /** Until a service has been searched, its document may be wherever a framework puts one. */
  #mayBeAt(path: string, call: Call): boolean {
    const behind = this.all.filter((each) => this.#reaches(call, each));
    // A service that is not listed is never searched, and an API may well have a path of this name.
    if (behind.length === 0) return !path.endsWith('/schema');
    const isSearched = ({ document, failure }: TrackedDocument): boolean =>
      document !== undefined || failure?.reason.code === 'not-found';
    return !behind.some(({ documents }) => documents.some(isSearched));
  }

  /** Whether a call's service may have operations that are hidden. */
  hasHidden(call: Call): boolean {
    const mayHide = ({ source, documents }: Documented): boolean =>
      source.settings.excludePaths.length > 0 &&
      documents.some(({ document }) => !document || hidesAny(ruleFor(source, document), document));
    return this.all.some((each) => this.#reaches(call, each) && mayHide(each));
  }

  /** One service may be reached by its name on one route, and by its address on another. */
  #reaches({ routeId, origin }: Call, { source, documents }: Documented): boolean {
    const route = routeId === undefined ? undefined : this.#routes.get(routeId);
    if (!route) return true;
    const called = new Set(origin === undefined ? this.#keysOf(route) : [originKey(origin)]);
    const origins = documents.flatMap(({ document }) => document?.fetched.place.origin ?? []).map(originKey);
    const keys = [...origins, ...source.mounts.flatMap((mount) => this.#keysOf(mount.route))];
    return keys.some((key) => called.has(key));
  }

  #keysOf(route: Route): string[] {
    const instances =
      route.target.kind === 'service' ? this.context!.discovery.instances(route.target.name) : [];
    return [serviceKey(route) ?? [], instances.map(originOf).map(originKey)].flat();
  }
}

/** Frameworks give the same document as YAML beside the JSON: `/api-yaml`, `/documentation/yaml`, `/v1.yaml`. */
function withTwins(path: string): string[] {
  const stem = /^(.*[-/.])(json|ya?ml)$/i.exec(path)?.[1];
  return stem === undefined ? [path] : ['json', 'yaml', 'yml'].map((format) => stem + format);
}

function pathsOf({ url, document }: TrackedDocument): string[] {
  if (!document) return [];
  const { urls, siblings, place } = document.fetched;
  const paths = [...(urls ?? []), ...siblings]
    .filter((each) => each.startsWith('http'))
    .map((each) => new URL(each).pathname);
  if (url === undefined) return paths;
  // A stored copy may lack `urls`, and in hub mode those are the other gateway's.
  const [path] = splitUrl(url);
  const { publicRoot = '', serviceRoot } = place;
  return [
    ...paths,
    path,
    ...(path.startsWith(publicRoot) ? [serviceRoot + path.slice(publicRoot.length)] : []),
  ];
}
