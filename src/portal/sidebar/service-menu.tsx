import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { UnseenVersions } from '../changes/change-mark.js';
import type { Service } from '../hub/documents.js';
import { guidesOf } from '../overview/guide-page.js';
import { strings } from '../state/language.js';
import { FilterInput } from '../ui/controls.js';
import { Icon, type IconName } from '../ui/icon.js';
import { filterGroup, menuGroupOf } from './menu-groups.js';
import { MenuLink } from './menu-link.js';
import { GroupContent } from './operation-tree.js';

const t = strings({
  filter: ['Filter', '筛选接口'],
  introduction: ['Introduction', '简介'],
  models: ['Models', '模型'],
  changes: ['Changes', '变更'],
  traffic: ['Traffic', '流量'],
  requests: ['Requests', '请求记录'],
  webhooks: ['Webhooks', 'Webhook'],
  noMatch: ['No operation matches.', '没有匹配的接口。'],
});

/** In a longer menu the groups start closed, so that the reader sees what there is. */
const mostUnfolded = 60;

function PageLinks({ service }: { service: Service }): VNode {
  const { id, model } = service;
  const link = (view: string | undefined, icon: IconName, title: string, mark?: VNode): VNode => (
    <MenuLink to={{ service: id, view }}>
      <Icon name={icon} />
      {title}
      {mark}
    </MenuLink>
  );
  return (
    <div class="menu-pages">
      {link(undefined, 'book', t.introduction)}
      {guidesOf(service).map(({ key, title, section }) => (
        <MenuLink key={key} to={{ service: id, view: 'guide', item: key }} tooltip={section}>
          <Icon name="page" />
          <span class="clipped">{title}</span>
        </MenuLink>
      ))}
      {link('models', 'box', t.models, <span class="count">{model.schemas.size}</span>)}
      {link('changes', 'changes', t.changes, <UnseenVersions />)}
      {link('traffic', 'chart', t.traffic)}
      {link('requests', 'clock', t.requests)}
    </div>
  );
}

export function ServiceMenu({ service }: { service: Service }): VNode {
  const { model } = service;
  const [filter, setFilter] = useState('');
  const whole = useMemo(() => menuGroupOf(model, t.webhooks), [model, t.webhooks]);
  const shown = useMemo(() => filterGroup(whole, filter), [whole, filter]);
  const isFiltered = shown !== whole;
  return (
    <>
      <FilterInput label={t.filter} value={filter} onChange={setFilter} />
      <div class="menu" key={filter}>
        {!isFiltered && <PageLinks service={service} />}
        {isFiltered && shown.count === 0 && <p class="menu-note small-print">{t.noMatch}</p>}
        <GroupContent service={service} group={shown} startsOpen={shown.count <= mostUnfolded} />
      </div>
    </>
  );
}
