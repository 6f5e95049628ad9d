import { signal } from '@preact/signals';
import { useEffect } from 'preact/hooks';
import type { ChangesResponse, HistoryResponse, VersionSummary } from '../../hub/api/history.js';
import type { Service } from '../gateway/documents.js';
import { hubJson, messageOf } from '../gateway/hub-client.js';
import { stored, type Stored } from '../state/stored.js';

export type Mark = 'new' | 'changed' | 'breaking';

interface HistoryState {
  history?: HistoryResponse;
  error?: string;
  /** The version that the reader last saw, if the service has a newer one. */
  lastSeen?: VersionSummary;
  /** By operation key, for what has changed since `lastSeen`. */
  marks?: ReadonlyMap<string, Mark>;
}

/** A service's versions, and what is new in them for this reader. A visit lasts as long as its tab. */
class ServiceHistory {
  readonly state = signal<HistoryState>({});
  /** Both hold a version's `recordedAt`, because numbers start again when a store is emptied. */
  private readonly newestSeen: Stored<string>;
  private readonly seenBeforeVisit: Stored<string>;
  private etag?: string;
  private loads = 0;

  constructor(private readonly id: string) {
    this.newestSeen = stored(`newest-seen:${id}`, '');
    this.seenBeforeVisit = stored(`seen-before-visit:${id}`, '', 'tab');
  }

  /** Loads once for each document that the service gives. */
  follow(etag = ''): void {
    if (etag === this.etag) return;
    this.etag = etag;
    void this.load();
  }

  async load(): Promise<void> {
    const turn = ++this.loads;
    const state = await this.read().catch((error: unknown) => ({ error: messageOf(error) }));
    if (turn === this.loads) this.state.value = state;
  }

  compare(from: number, to: number, signal?: AbortSignal): Promise<ChangesResponse> {
    const query = new URLSearchParams({ service: this.id, from: `${from}`, to: `${to}` });
    return hubJson(`_gatefold/history/changes?${query}`, { signal });
  }

  clearMarks(): void {
    const { history } = this.state.value;
    this.seenBeforeVisit.value = history?.versions[0]?.recordedAt ?? '';
    this.state.value = { history };
  }

  private async read(): Promise<HistoryState> {
    const query = new URLSearchParams({ service: this.id });
    const history = await hubJson<HistoryResponse>(`_gatefold/history?${query}`);
    const [newest] = history.versions;
    if (!newest) return { history };
    const seenAt = (this.seenBeforeVisit.value ||= this.newestSeen.value || newest.recordedAt);
    this.newestSeen.value = newest.recordedAt;
    const lastSeen =
      history.versions.find(({ recordedAt }) => recordedAt <= seenAt) ?? history.versions.at(-1);
    if (!lastSeen || lastSeen === newest) return { history };
    // The list of versions is of use without the marks, and the Changes page reports a comparison that fails.
    const marks = await this.compare(lastSeen.number, newest.number).then(marksOf, () => undefined);
    return { history, lastSeen, marks };
  }
}

function marksOf({ added, changed, changes }: ChangesResponse): Map<string, Mark> {
  const broken = new Set(
    changes.filter(({ verdict }) => verdict === 'breaking').map(({ operation }) => operation),
  );
  return new Map([
    ...changed.map((key): [string, Mark] => [key, broken.has(key) ? 'breaking' : 'changed']),
    ...added.map((key): [string, Mark] => [key, 'new']),
  ]);
}

const histories = new Map<string, ServiceHistory>();

export function useServiceHistory({ id, entry }: Service): ServiceHistory {
  const history = histories.get(id) ?? new ServiceHistory(id);
  histories.set(id, history);
  useEffect(() => history.follow(entry.etag), [history, entry.etag]);
  return history;
}
