import type { VNode } from 'preact';
import type { SearchKind, SearchReply } from '../../web/api/search.js';
import { entryOf } from '../hub/services.js';
import { strings } from '../state/language.js';
import { Select } from '../ui/controls.js';
import type { Question } from './results.js';
import '../ui/tabs.css';

const t = strings({
  byService: ['Results by service', '按服务筛选'],
  allServices: ['All services', '全部服务'],
  others: [(count: number) => `${count} more services`, (count) => `另外 ${count} 个服务`],
  byKind: ['Kind of result', '结果类型'],
  allKinds: ['Everything', '全部类型'],
  operation: ['Operations', '接口'],
  webhook: ['Webhooks', 'Webhook'],
  model: ['Models', '模型'],
  page: ['Pages', '页面'],
});

const mostChips = 6;

interface SearchFiltersProps {
  reply: SearchReply;
  question: Question;
  onChange: (change: Partial<Question>) => void;
}

/** How many hits each service and each kind has. Choosing one narrows the list to it. */
export function SearchFilters({ reply, question: { service, kind }, onChange }: SearchFiltersProps): VNode {
  const isListed = service === undefined || reply.services.some(({ id }) => id === service);
  const all = [
    ...reply.services,
    ...(isListed ? [] : [{ id: service, name: entryOf(service)?.name, count: 0 }]),
  ];
  const chips = all.filter(({ id }, index) => index < mostChips || id === service);
  const others = all.filter((each) => !chips.includes(each));
  const kinds = (Object.entries(reply.kinds) as [SearchKind, number][])
    .filter(([each, count]) => count > 0 || each === kind)
    .map(([each, count]) => [each, `${t[each]} (${count})`] as const);
  const total = { id: undefined, name: t.allServices, count: all.reduce((sum, each) => sum + each.count, 0) };
  return (
    <div class="search-filters">
      <div class="pills" role="group" aria-label={t.byService}>
        {[total, ...chips].map(({ id, name, count }) => (
          <button
            key={id ?? ''}
            type="button"
            aria-pressed={id === service}
            onClick={() => onChange({ service: id })}
          >
            <span class="clipped">{name}</span> <b>{count}</b>
          </button>
        ))}
        {others.length > 0 && (
          <Select
            quiet
            label={t.others(others.length)}
            value=""
            options={[
              ['', t.others(others.length)],
              ...others.map(({ id, name, count }) => [id, `${name} (${count})`] as const),
            ]}
            onChange={(id) => onChange({ service: id })}
          />
        )}
      </div>
      {(kinds.length > 1 || kind) && (
        <Select<SearchKind | ''>
          quiet
          label={t.byKind}
          value={kind ?? ''}
          options={[['', t.allKinds], ...kinds]}
          onChange={(next) => onChange({ kind: next || undefined })}
        />
      )}
    </div>
  );
}
