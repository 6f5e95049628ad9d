import { spellingsOf, splitUrl } from '../core/paths.js';
import type { Callable, ViewDocument } from './view-document.js';

export interface Call {
  method: string;
  /** Counted from the hub's root or, with `origin`, from there. */
  path: string;
  /** For an operation on a host of its own: that origin, as the reader was given it. */
  origin?: string;
}

/** The operation, if the reader can see it in a document. `service`: the call only goes to a service that has one. */
export type Reach = Callable | 'auth-url' | 'service' | undefined;

interface Documents {
  /** Of the service that the call's route leads to. */
  behind: ViewDocument[];
  /** The route is one on which those are listed. */
  isMount: boolean;
  all(): ViewDocument[];
}

/** How far a call is one to a documented service. */
export function reachOf({ method, path, origin }: Call, documents: Documents): Reach {
  const fits = (operation: Callable): boolean =>
    (operation.method === method || method === 'HEAD' || method === 'OPTIONS') &&
    (operation.shownOrigin === origin || operation.isHidden);
  const best = documents.behind.flatMap((document) => document.operationsAt(path).find(fits) ?? []);
  const shown = best.filter(({ isHidden }) => !isHidden);
  const exact = shown.find((operation) => operation.path === path);
  if (exact) return exact;
  // Many servers route without regard to case or to a last slash, so a variable may stand for a hidden path.
  const spellings = spellingsOf(path).map((spelling) => spelling.replace(/(?<=.)\/$/, ''));
  const mayBeHidden = (document: ViewDocument): boolean =>
    spellings.some((each) => document.hidesSpelling(method, each));
  if (documents.behind.some(mayBeHidden)) return undefined;
  if (best.length > 0 || origin !== undefined) return shown[0];
  const authUrls = documents.all().flatMap((document) => document.authUrls);
  if (authUrls.some((url) => splitUrl(url)[0] === path)) return 'auth-url';
  const isHidden = documents.behind.some((document) => document.hidesPath(method, path));
  return documents.isMount && !isHidden ? 'service' : undefined;
}
