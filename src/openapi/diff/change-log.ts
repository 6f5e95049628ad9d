import type { Change, Comparison, Verdict } from './change.js';
import { type Direction, type Finding, rules, verdictOf } from './rules.js';
import { fillSentence } from './sentence.js';

/** One edit to a schema that all operations share can make millions of changes. */
const MAX_LISTED_OF_A_VERDICT = 2_000;

/** Counts every change, and lists the first of each verdict. */
export class ChangeLog {
  private readonly counts: Record<Verdict, number> = { breaking: 0, compatible: 0 };
  private readonly listed: Record<Verdict, Change[]> = { breaking: [], compatible: [] };
  private readonly added = new Set<string>();
  private readonly changed = new Set<string>();

  /** `locate` is called only for a change that is listed. */
  record(finding: Finding, direction: Direction, operation: string | undefined, locate: () => string): void {
    const { code, from, to } = finding;
    const verdict = verdictOf(code, direction);
    if (this.counts[verdict]++ < MAX_LISTED_OF_A_VERDICT) {
      const message = fillSentence(rules[code][1], finding);
      this.listed[verdict].push({ code, verdict, operation, location: locate(), message, from, to });
    }
    if (operation === undefined) return;
    // With a location, these two codes are about one of the operation's callbacks.
    const isWhole = (code === 'operation-added' || code === 'operation-removed') && locate() === '';
    if (!isWhole) this.changed.add(operation);
    else if (code === 'operation-added') this.added.add(operation);
  }

  result(): Comparison {
    const changes = [...this.listed.breaking, ...this.listed.compatible];
    return { ...this.counts, changes, added: [...this.added], changed: [...this.changed] };
  }
}
