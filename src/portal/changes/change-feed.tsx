import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { RecentResponse } from '../../web/api/history.js';
import { entryOf } from '../hub/services.js';
import { instancesText, operationsText } from '../overview/service-status.js';
import { counted, strings } from '../state/language.js';
import { Age } from '../ui/age.js';
import { IconButton } from '../ui/buttons.js';
import { Incremental } from '../ui/incremental.js';
import { Notice } from '../ui/states.js';
import { ChangeLines } from './change-lines.js';
import { keyOf, loadComparison, outcomeOf, type Versions } from './comparisons.js';
import { recent, recentDays, recentError } from './recent.js';
import {
  allDepartures,
  changesLink,
  departures,
  markDepartureSeen,
  markSeen,
  unseen,
  type Departure,
  type Unseen,
} from './unseen.js';
import { VerdictCounts } from './verdict-counts.js';
import './change-feed.css';

const t = strings({
  title: ['Since your last visit', '自您上次访问以来'],
  earlier: [`Earlier, in the last ${recentDays} days`, `更早（最近 ${recentDays} 天）`],
  markAll: ['Mark all as seen', '全部标为已读'],
  mark: [(name: string) => `Mark ${name} as seen`, (name) => `将 ${name} 标为已读`],
  nothing: ['Nothing has changed', '暂无变更'],
  whatToExpect: [
    'When a service changes its API, it shows here, breaking changes first.',
    '服务的接口变更后会显示在这里，不兼容的变更排在最前。',
  ],
  added: ['New service', '新服务'],
  left: ['The service has left', '服务已下线'],
  returned: [(number: number) => `Back on version ${number}`, (number) => `已回到版本 ${number}`],
  same: ['It is as you last saw it.', '与您上次看到的相同。'],
  all: [(count: number) => `All ${count} changes`, (count) => `全部 ${count} 项变更`],
  missing: [
    (count: number) => `The changes of ${counted(count, 'service')} are not known yet.`,
    (count) => `有 ${count} 个服务的变更尚未读取。`,
  ],
});

const mostLines = 3;

function UnseenCard({ item }: { item: Unseen }): VNode {
  const { entry, from, to, mark, returnedTo, breaking, compatible } = item;
  useEffect(() => void loadComparison(item), [keyOf(item)]);
  const { comparison, error } = outcomeOf(item);
  const total = entry.instances?.total;
  const instances = total && to.instances ? instancesText({ serving: to.instances, total }) : undefined;
  return (
    <li class={`card stack feed-card ${mark ?? ''}`}>
      <div class="feed-head bar">
        <h3>
          <a href={changesLink(item)}>{entry.name}</a>
        </h3>
        {item.count > 0 && <Age time={to.recordedAt} />}
        <IconButton icon="check" label={t.mark(entry.name)} onClick={() => markSeen([item])} />
      </div>
      <div class="row">
        {!from && <span class="badge success">{t.added}</span>}
        {!from && <span class="muted">{operationsText(to.operations)}</span>}
        <VerdictCounts counts={item} />
        {returnedTo !== undefined && <span class="badge warning">{t.returned(returnedTo)}</span>}
        {instances && <span class="badge warning">{instances}</span>}
        {!mark && <span class="muted">{t.same}</span>}
      </div>
      {mark && comparison && (
        <ChangeLines changes={comparison.changes.slice(0, mostLines)} serviceId={entry.id} />
      )}
      {error && <p class="muted">{error}</p>}
      {breaking + compatible > mostLines && (
        <a class="text-button" href={changesLink(item)}>
          {t.all(breaking + compatible)}
        </a>
      )}
    </li>
  );
}

function DepartureCard({ item }: { item: Departure }): VNode {
  return (
    <li class="card stack feed-card breaking">
      <div class="feed-head bar">
        <h3>{item.name}</h3>
        <Age time={item.to.recordedAt} />
        <IconButton icon="check" label={t.mark(item.name)} onClick={() => markDepartureSeen(item)} />
      </div>
      <div class="row">
        <span class="badge danger">{t.left}</span>
        <VerdictCounts counts={item.to} />
      </div>
      <ChangeLines changes={item.changes.slice(0, mostLines)} namesOperations />
    </li>
  );
}

/** Each step from one version to the next that is recent and already seen, the latest first. */
function earlierSteps(histories: RecentResponse['services']): (Versions | Departure)[] {
  const since = new Date(Date.now() - recentDays * 86_400_000).toISOString();
  const steps = histories.flatMap(({ id, versions }) => {
    const entry = entryOf(id);
    const item = unseen.value.get(id);
    const lastSeen = item ? (item.from?.number ?? 0) : Infinity;
    return versions.flatMap((to, index) => {
      const from = versions[index + 1];
      return entry && from && to.number <= lastSeen && to.recordedAt > since ? [{ entry, from, to }] : [];
    });
  });
  const left = allDepartures.value.filter(
    (each) => !departures.value.includes(each) && each.to.recordedAt > since,
  );
  return [...steps, ...left].sort((first, second) => second.to.recordedAt.localeCompare(first.to.recordedAt));
}

/** What changed across all services since the reader last marked it as seen. */
export function ChangeFeed(): VNode {
  const items = [...unseen.value.values()];
  const cards = [...departures.value, ...items];
  const { services: histories = [], missing = [] } = recent.value ?? {};
  const steps = earlierSteps(histories);
  const isQuiet = recent.value && !recentError.value && cards.length + missing.length === 0;
  function markAll(): void {
    departures.value.forEach(markDepartureSeen);
    markSeen(items);
  }
  return (
    <section class="change-feed stack" aria-label={t.title}>
      <div class="column-head row">
        <h2>{t.title}</h2>
        {cards.length > 0 && (
          <button type="button" class="text-button" onClick={markAll}>
            {t.markAll}
          </button>
        )}
      </div>
      {recentError.value && <Notice tone="warning">{recentError.value}</Notice>}
      {missing.length > 0 && <Notice tone="info">{t.missing(missing.length)}</Notice>}
      {isQuiet && (
        <Notice tone="success">
          <b>{t.nothing}</b>
          <p class="muted">{t.whatToExpect}</p>
        </Notice>
      )}
      <Incremental isManual list="feed-cards stack" items={cards} step={5}>
        {(item) =>
          'entry' in item ? (
            <UnseenCard key={item.entry.id} item={item} />
          ) : (
            <DepartureCard key={item.id} item={item} />
          )
        }
      </Incremental>
      {steps.length > 0 && <h3 class="feed-earlier small-print">{t.earlier}</h3>}
      <Incremental isManual list="feed-steps stack" items={steps} step={6}>
        {(step) => (
          <li>
            <a class="bar" href={'entry' in step ? changesLink(step) : undefined}>
              <span class="clipped">{'entry' in step ? step.entry.name : step.name}</span>
              {step.to.left && <span class="badge danger">{t.left}</span>}
              <VerdictCounts counts={step.to} />
              <Age time={step.to.recordedAt} />
            </a>
          </li>
        )}
      </Incremental>
    </section>
  );
}
