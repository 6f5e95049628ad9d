import type { VNode } from 'preact';
import type { Operation } from '../../openapi/model/model-types.js';
import type { Service } from '../gateway/documents.js';
import { strings } from '../state/language.js';
import { useServiceHistory } from './service-history.js';
import './change-mark.css';

const labels = strings({
  new: ['New', '新增'],
  changed: ['Changed', '有变更'],
  breaking: ['Breaking', '不兼容'],
});

const tooltips = strings({
  new: ['Added since your last visit', '在您上次访问后新增'],
  changed: ['Changed since your last visit', '在您上次访问后有变更'],
  breaking: [
    'Changed since your last visit, in a way that can break clients',
    '在您上次访问后有不兼容的变更',
  ],
});

const tones = { new: 'success', changed: 'info', breaking: 'danger' };

/** A badge for an operation that is new or has changed since the reader's last visit; otherwise nothing. */
export function ChangeMark({ service, operation }: { service: Service; operation: Operation }): VNode | null {
  const mark = useServiceHistory(service).state.value.marks?.get(operation.key);
  if (!mark) return null;
  return (
    <span class={`badge change-mark ${tones[mark]}`} title={tooltips[mark]}>
      {labels[mark]}
    </span>
  );
}

const t = strings({ unseen: [(count: number) => `${count} new`, (count) => `${count} 个新版本`] });

/** How many versions the reader has not seen, which shows even for removed operations and folded groups. */
export function UnseenVersions({ service }: { service: Service }): VNode | null {
  const { history, lastSeen } = useServiceHistory(service).state.value;
  const count = lastSeen && history?.versions.indexOf(lastSeen);
  return count ? <span class="badge change-mark info">{t.unseen(count)}</span> : null;
}
