import type { VNode } from 'preact';
import { strings } from '../state/language.js';
import { linkTo } from '../state/place.js';
import { Empty } from '../ui/states.js';
import { useTitle } from './use-title.js';

const t = strings({
  title: ['Not found', '未找到'],
  reason: [
    (name: string) => `There is no “${name}” here. It may have been renamed or removed.`,
    (name) => `这里没有“${name}”，它可能已被重命名或删除。`,
  ],
  back: ['Back to the overview', '返回概览'],
});

export function NotFound({ name, service }: { name: string; service?: string }): VNode {
  useTitle(t.title);
  return (
    <Empty icon="search" title={t.title}>
      <p>{t.reason(name)}</p>
      <a class="button" href={linkTo({ service })}>
        {t.back}
      </a>
    </Empty>
  );
}
