import { readingsOf } from './document-places.js';
import { splitUrl } from './prefix.js';
import type { ViewDocument } from './view-document.js';

/** `operation`: a reader can see it in a document. `service`: it only goes to a service that has one. */
export type Reach = 'operation' | 'service' | undefined;

interface Documents {
  /** Of the service that the call's route leads to. */
  behind: ViewDocument[];
  /** The route is one on which those are listed. */
  isMount: boolean;
  all(): ViewDocument[];
}

/** How far a call is one to a documented service. `path` is counted from the hub's root. */
export function reachOf(method: string, path: string, documents: Documents): Reach {
  const fits = (operation: { method: string }): boolean =>
    operation.method === method || method === 'HEAD' || method === 'OPTIONS';
  const best = documents.behind.flatMap((document) => document.operationsAt(path).find(fits) ?? []);
  const shown = best.filter(({ isHidden }) => !isHidden);
  if (shown.some((operation) => operation.path === path)) return 'operation';
  // Many servers route without regard to case or to a last slash, so a variable may stand for a hidden path.
  const spellings = readingsOf(path).map((reading) => reading.replace(/(?<=.)\/$/, ''));
  const mayBeHidden = (document: ViewDocument): boolean =>
    spellings.some((each) => document.hidesSpelling(method, each));
  if (documents.behind.some(mayBeHidden)) return undefined;
  if (best.length > 0) return shown.length > 0 ? 'operation' : undefined;
  const authUrls = documents.all().flatMap((document) => document.authUrls);
  if (authUrls.some((url) => splitUrl(url)[0] === path)) return 'operation';
  const isHidden = documents.behind.some((document) => document.hidesPath(method, path));
  return documents.isMount && !isHidden ? 'service' : undefined;
}
