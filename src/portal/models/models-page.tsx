import type { VNode } from 'preact';
import { textsOf } from '../../openapi/schema/field-notes.js';
import type { Service } from '../hub/documents.js';
import { useTitle } from '../shell/use-title.js';
import { counted, strings } from '../state/language.js';
import { pageState } from '../state/page-memory.js';
import { linkTo } from '../state/place.js';
import { FilterInput } from '../ui/controls.js';
import { Incremental } from '../ui/incremental.js';
import { Empty } from '../ui/states.js';

const t = strings({
  title: ['Models', '模型'],
  count: [(count: number) => counted(count, 'model'), (count) => `${count} 个模型`],
  filter: ['Find a model', '查找模型'],
  none: ['This document names no models', '此文档没有定义模型'],
  noMatch: ['No model matches.', '没有匹配的模型。'],
});

const useFilter = pageState<string>();

export function ModelsPage({ service }: { service: Service }): VNode {
  useTitle(t.title);
  const [filter, setFilter] = useFilter(service.id, '');
  const { schemas } = service.model;
  if (schemas.size === 0) return <Empty icon="box" title={t.none} />;
  const wanted = filter.trim().toLowerCase();
  const shown = [...schemas.keys()].filter((name) => name.toLowerCase().includes(wanted));
  return (
    <div class="page">
      <div class="page-head">
        <div>
          <h1>{t.title}</h1>
          <p class="muted">{t.count(schemas.size)}</p>
        </div>
        <FilterInput label={t.filter} value={filter} onChange={setFilter} />
      </div>
      {shown.length === 0 && <p class="muted">{t.noMatch}</p>}
      <div class="link-list card">
        <Incremental items={shown}>
          {(name) => (
            <a key={name} href={linkTo({ service: service.id, view: 'models', item: name })}>
              <code class="path">{name}</code>
              <span class="clipped muted">
                {textsOf({ name, schema: schemas.get(name)! })[0]?.split('\n', 1)[0]}
              </span>
            </a>
          )}
        </Incremental>
      </div>
    </div>
  );
}
