import { OperationIndex } from '../../openapi/operation-index.js';
import { withoutPatterns } from '../../openapi/path-key.js';
import { isUnder } from '../../proxy/request-path.js';
import type { AddressedDocument } from '../addressed-document.js';
import type { PlannedOperation } from '../addressing/plan.js';
import type { ListedEntry } from '../entry.js';
import { keyOf } from './findings.js';
import { findOperation } from './sample.js';

export interface Listed {
  service: string;
  document: AddressedDocument;
}

/** An operation in one document. */
export interface Listing extends Listed {
  key: string;
  method: string;
  path: string;
  servicePath: string;
}

/** An operation that a service has. Several of its groups may list it. */
export interface Served {
  method: string;
  path: string;
  listings: Listing[];
}

const withoutSuffix = (path: string): string => path.replace(/[?#].*/s, '');

/** As the model has it. */
export const plainPathOf = ({ path }: { path: string }): string => withoutPatterns(withoutSuffix(path));

/** The documented operations of the service that one route leads to. */
export class RouteOperations {
  readonly #documents: (AddressedDocument | undefined)[];
  readonly #byPublicPath: OperationIndex<Served>;
  readonly #byServicePath: OperationIndex<Served>;
  readonly #owners: Listed[];

  constructor(routeId: string, entries: readonly ListedEntry[]) {
    this.#documents = entries.map(({ tracked }) => tracked.document);
    const isMounted = ({ source }: ListedEntry): number =>
      Number(source.mounts.some(({ route }) => route.id === routeId));
    const listed = entries
      .toSorted((a, b) => isMounted(b) - isMounted(a))
      .flatMap(({ tracked: { id, document } }) => (document ? [{ service: id, document }] : []));
    this.#byPublicPath = indexBy(listed, ({ path, address }, base) =>
      address.unreachable ? undefined : base + path,
    );
    this.#byServicePath = indexBy(listed, ({ address }) => address.servicePath);
    // A call may be to an operation of a document that is missing, or whose addresses may be wrong.
    const isCertain = this.#documents.every((document) => document && !document.plan.doubt);
    this.#owners = isCertain ? listed : [];
  }

  isOf(entries: readonly ListedEntry[]): boolean {
    return (
      entries.length === this.#documents.length &&
      entries.every(({ tracked }, index) => tracked.document === this.#documents[index])
    );
  }

  /** `path` counts from the hub's root. */
  find(method: string, path: string): Served | undefined {
    return findOperation(this.#byPublicPath, method, path);
  }

  /** For a call that came by another way than the documented one, as through a second route. */
  findAtService(method: string, servicePath: string): Served | undefined {
    return findOperation(this.#byServicePath, method, servicePath);
  }

  /** The document that should have listed a call that none does. */
  ownerOf(path: string): Listed | undefined {
    return this.#owners.find(({ document }) => isUnder(path, document.plan.base)) ?? this.#owners[0];
  }
}

function indexBy(
  listed: Listed[],
  templateOf: (operation: PlannedOperation, base: string) => string | undefined,
): OperationIndex<Served> {
  const all = new Map<string, Served>();
  for (const entry of listed) {
    const { operations, base } = entry.document.plan;
    for (const operation of operations) {
      const template = templateOf(operation, base);
      if (template === undefined) continue;
      const { method, address } = operation;
      const fresh: Served = { method, path: withoutSuffix(template), listings: [] };
      const served = all.get(keyOf(fresh)) ?? fresh;
      all.set(keyOf(served), served);
      if (served.listings.some(({ service }) => service === entry.service)) continue;
      const path = plainPathOf(operation);
      served.listings.push({
        ...entry,
        key: keyOf({ method, path }),
        method,
        path,
        servicePath: address.servicePath,
      });
    }
  }
  return new OperationIndex(all.values());
}
