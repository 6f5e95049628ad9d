import type { Change, Comparison } from '../../openapi/diff/change.js';
import type { Caller, OperationUse } from './traffic.js';

/**
 * `POST` with a document as the body, and `?service=NAME`: whom would that document break?
 * `GET` with `?from=ENVIRONMENT[&service=ID]`: whom would the promotion of that environment break?
 * Both take `days=N`, and `environment=NAME` for the baseline.
 */
export const impactPath = '/_gatefold/impact';

/** The use of an operation that breaks. */
export interface AffectedUse extends Omit<OperationUse, 'callers'> {
  /** `owner` is set if the caller is a listed service that has one. */
  callers: (Caller & { owner?: string })[];
  /** Of `unknown`, in English: why nobody can tell. */
  reason?: string;
}

/** A breaking change has the fields of `AffectedUse`. */
export interface ImpactChange extends Change, Partial<AffectedUse> {
  service: string;
  /** Set by `gatefold impact` on a breaking change: whether its `--accept` file has it. */
  accepted?: boolean;
}

export interface ServiceImpact extends Pick<Comparison, 'breaking' | 'compatible'> {
  service: string;
  /**
   * - `new`: the baseline does not have it.
   * - `skipped`: there is no new document to compare it with, or it is a new group.
   * - `unavailable`: a document is missing, stale or partial, so nothing can be said.
   */
  state: 'compared' | 'new' | 'skipped' | 'unavailable';
  /** Of the baseline, as `gatefold publish` gave it. */
  revision?: string;
  /** In English: the cause of its state, or what the comparison leaves out. */
  note?: string;
  /** Of a document's service that has groups, or lacks the named one: those that the reader may see. */
  groups?: { id: string; operations: number }[];
}

export interface Impact extends Comparison {
  /** The baseline, whose callers count. */
  environment: string;
  days: number;
  services: ServiceImpact[];
  changes: ImpactChange[];
  /** Something that should have been compared may be hidden from the reader, so the check cannot pass. */
  partial?: true;
}

/** One report of several on the same baseline. */
export function joinImpacts(about: Pick<Impact, 'environment' | 'days'>, all: readonly Impact[]): Impact {
  const changes = all.flatMap((each) => each.changes);
  return {
    environment: about.environment,
    days: about.days,
    services: all.flatMap(({ services }) => services),
    breaking: all.reduce((sum, { breaking }) => sum + breaking, 0),
    compatible: all.reduce((sum, { compatible }) => sum + compatible, 0),
    changes: changes.toSorted((a, b) => a.verdict.localeCompare(b.verdict)),
    added: all.flatMap(({ added }) => added),
    changed: all.flatMap(({ changed }) => changed),
    ...(all.some(({ partial }) => partial) && { partial: true }),
  };
}
