import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ServiceEntry } from '../../hub/api/services.js';
import { gatewayUrl } from '../gateway/address.js';
import { servicesError, watchServices } from '../gateway/services.js';
import { overlay } from '../shell/overlay.js';
import { useTitle } from '../shell/use-title.js';
import { counted, strings } from '../state/language.js';
import { linkTo } from '../state/place.js';
import { Age } from '../ui/age.js';
import { FilterInput } from '../ui/controls.js';
import { Icon } from '../ui/icon.js';
import { Incremental } from '../ui/incremental.js';
import { Empty, Notice } from '../ui/states.js';
import { statusOf } from './service-status.js';
import './overview.css';

const t = strings({
  title: ['Services', '全部服务'],
  services: [(count: number) => counted(count, 'service'), (count) => `${count} 个服务`],
  operations: [(count: number) => counted(count, 'operation'), (count) => `${count} 个接口`],
  failing: [(count: number) => `${count} not answering`, (count) => `${count} 个无响应`],
  unreachable: [(count: number) => `${count} unreachable`, (count) => `${count} 个无法到达`],
  refresh: ['Refresh', '刷新'],
  export: ['Export', '导出'],
  filter: ['Filter by name', '按名称筛选'],
  noMatch: ['No service matches.', '没有匹配的服务。'],
  none: ['No services yet', '还没有服务'],
  howToAdd: [
    'A route with a path such as /shop/** becomes a service here. Add one to the configuration.',
    '路径形如 /shop/** 的路由会作为服务显示在这里，请在配置中添加。',
  ],
  merged: ['Merged OpenAPI document', '合并后的 OpenAPI 文档'],
});

const mostWithoutFilter = 9;

function ServiceCard({ entry }: { entry: ServiceEntry }): VNode {
  const { text, tone } = statusOf(entry);
  return (
    <a class="card service-card" href={linkTo({ service: entry.id })}>
      <div class="service-card-head">
        <h2>{entry.name}</h2>
        <span class={`status ${tone}`}>
          <span class="dot" />
          {text}
        </span>
      </div>
      {entry.title && entry.title.toLowerCase() !== entry.name.toLowerCase() && (
        <p class="service-title">{entry.title}</p>
      )}
      {entry.error && <p class={`service-error ${tone}`}>{entry.error}</p>}
      {entry.unreachable > 0 && <p class="service-error warning">{t.unreachable(entry.unreachable)}</p>}
      {entry.fetchedAt && (
        <div class="service-card-foot">
          <span>{t.operations(entry.operations)}</span>
          {entry.version && <span class="badge clipped">{entry.version}</span>}
          <Age time={entry.fetchedAt} />
        </div>
      )}
    </a>
  );
}

function RefreshButton(): VNode {
  const [isBusy, setBusy] = useState(false);
  function refresh(): void {
    setBusy(true);
    void watchServices({ refresh: true }).then(() => setBusy(false));
  }
  return (
    <button type="button" class="button" disabled={isBusy} onClick={refresh}>
      <Icon name="reset" />
      {t.refresh}
    </button>
  );
}

function summaryOf(entries: ServiceEntry[]): string {
  const operations = entries.reduce((sum, entry) => sum + entry.operations, 0);
  const failing = entries.filter((entry) => entry.status !== 'up' && !entry.loading).length;
  const parts = [t.services(entries.length), t.operations(operations), failing > 0 && t.failing(failing)];
  return parts.filter(Boolean).join(' · ');
}

export function OverviewPage({ entries }: { entries: ServiceEntry[] }): VNode {
  useTitle();
  const [filter, setFilter] = useState('');
  const wanted = filter.trim().toLowerCase();
  const shown = entries.filter(({ name, title = '' }) => `${name} ${title}`.toLowerCase().includes(wanted));
  if (entries.length === 0) {
    return (
      <Empty icon="box" title={t.none}>
        <p>{t.howToAdd}</p>
      </Empty>
    );
  }
  return (
    <div class="page">
      <div class="page-head">
        <div>
          <h1>{t.title}</h1>
          <p class="muted">{summaryOf(entries)}</p>
        </div>
        <div class="row">
          {entries.length > mostWithoutFilter && (
            <FilterInput label={t.filter} value={filter} onChange={setFilter} />
          )}
          <RefreshButton />
          <button type="button" class="button" onClick={() => (overlay.value = 'export')}>
            <Icon name="download" />
            {t.export}
          </button>
        </div>
      </div>
      {servicesError.value && <Notice tone="warning">{servicesError.value}</Notice>}
      <div class="service-cards">
        {shown.length === 0 && <p class="muted">{t.noMatch}</p>}
        <Incremental items={shown}>{(entry) => <ServiceCard key={entry.id} entry={entry} />}</Incremental>
      </div>
      <div class="other-views">
        <a href={gatewayUrl('swagger-ui/')}>Swagger UI</a>
        <a href={gatewayUrl('_gatefold/openapi.json')}>{t.merged}</a>
      </div>
    </div>
  );
}
