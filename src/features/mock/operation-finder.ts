import type { View } from '../../catalog/view.js';
import type { ViewDocument } from '../../catalog/view-document.js';
import { isUnder } from '../../core/paths.js';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';
import { OperationIndex, type Indexed, type OperationMatch } from '../../openapi/operation-index.js';
import { hasDocument } from '../../web/api/services.js';

export interface FoundOperation extends OperationMatch<Indexed> {
  id: string;
  document: ViewDocument;
}

type Documents = Map<string, ViewDocument>;

/** To list every document of a large catalog takes milliseconds, so a list that has the operation is used this long. */
const listAge = 250;

const indexes = new WeakMap<ViewDocument, OperationIndex<Indexed>>();

/** Finds the operation for a request. New settings, which may hide more, need a new finder. */
export class OperationFinder {
  readonly #lists = new WeakMap<View, Map<string | undefined, { at: number; documents: Documents }>>();

  /** In one entry, or in any. `path` is counted from the hub's root. */
  async find(view: View, method: string, path: string, id?: string): Promise<FoundOperation> {
    if (!this.#lists.has(view)) this.#lists.set(view, new Map());
    const lists = this.#lists.get(view)!;
    const known = lists.get(id);
    const found = known && performance.now() - known.at < listAge && best(known.documents, method, path);
    if (found) return found;

    let documents = await (id === undefined ? loadedDocuments(view) : documentOf(view, id));
    if (id === undefined && !best(documents, method, path)) {
      await view.refresh('loaded');
      documents = await loadedDocuments(view);
    }
    lists.set(id, { at: performance.now(), documents });
    return orRefuse(documents, method, path);
  }
}

async function documentOf(view: View, id: string): Promise<Documents> {
  const document = await view.document(id);
  if (document) return new Map([[id, document]]);
  const entry = view.entry(id);
  if (!entry) throw new GatewayError(404, `There is no service ${JSON.stringify(id)}`);
  throw new GatewayError(503, `There is no document to answer from. ${entry.error ?? ''}`.trimEnd());
}

async function loadedDocuments(view: View): Promise<Documents> {
  const documents: Documents = new Map();
  for (const { id, status } of view.entries()) {
    const document = hasDocument({ status }) ? await view.document(id) : undefined;
    if (document) documents.set(id, document);
  }
  return documents;
}

function indexOf(document: ViewDocument): OperationIndex<Indexed> {
  const { base, operations } = document;
  if (!indexes.has(document)) {
    const indexed = operations.map(({ method, path }) => ({
      method,
      path: base + path.replace(/[?#].*/s, ''),
    }));
    indexes.set(document, new OperationIndex(indexed));
  }
  return indexes.get(document)!;
}

const mayHave = ({ base }: ViewDocument, path: string): boolean =>
  /[{%]/.test(base + path) || isUnder(path, base);

/** As within one document, a literal path comes before a template. */
function best(documents: Documents, method: string, path: string): FoundOperation | undefined {
  let found: FoundOperation | undefined;
  let fewest = Infinity;
  for (const [id, document] of documents) {
    const match = mayHave(document, path) ? indexOf(document).find(method, path) : undefined;
    if (!match) continue;
    const { operation, variables } = match;
    const count = Object.keys(variables).length;
    if (count >= fewest) continue;
    found = { id, document, operation, variables };
    fewest = count;
  }
  return found;
}

function orRefuse(documents: Documents, method: string, path: string): FoundOperation {
  const found = best(documents, method, path);
  if (found) return found;
  const matches = [...documents.values()]
    .filter((each) => mayHave(each, path))
    .flatMap((each) => indexOf(each).at(path));
  const allowed = [...new Set(matches.map(({ operation }) => operation.method))].join(', ');
  if (allowed === '') throw new GatewayError(404, `No listed operation is at ${path}`);
  throw new GatewayError(405, `${path} takes ${allowed}`, { headers: { Allow: allowed } });
}
