import type { VNode } from 'preact';
import type { Operation } from '../../openapi/model/model-types.js';
import { strings } from '../state/language.js';
import { currentUnseen, operationMarks } from './operation-marks.js';
import { sentenceOf } from './sentences.js';
import type { Mark } from './unseen.js';
import './change-mark.css';

export const markLabels = strings({
  new: ['New', '新增'],
  changed: ['Changed', '有变更'],
  breaking: ['Breaking', '不兼容'],
});

export const markMeanings = strings({
  new: ['Added since your last visit', '在您上次访问后新增'],
  changed: ['Changed since your last visit', '在您上次访问后有变更'],
  breaking: [
    'Changed since your last visit, in a way that can break clients',
    '在您上次访问后有不兼容的变更',
  ],
});

export const markTones = { new: 'success', changed: 'info', breaking: 'danger' };

const t = strings({
  unseen: [(count: number) => `${count} new`, (count) => `${count} 个新版本`],
  returned: ['Went back', '已回退'],
  more: [(count: number) => `and ${count} more`, (count) => `另有 ${count} 项`],
});

export function MarkBadge({ mark, tooltip }: { mark?: Mark; tooltip?: string }): VNode | null {
  if (!mark) return null;
  return (
    <span class={`badge change-mark ${markTones[mark]}`} title={tooltip || markMeanings[mark]}>
      {markLabels[mark]}
    </span>
  );
}

const mostInTooltip = 5;

/** A badge for an operation that the reader has not seen as it is now. Its tooltip says what changed. */
export function ChangeMark({ operation }: { operation: Operation }): VNode {
  const { mark, changes = [] } = operationMarks.value.get(operation.key) ?? {};
  const lines = changes
    .slice(0, mostInTooltip)
    .map((change) => [change.location, sentenceOf(change)].filter(Boolean).join(': '));
  if (changes.length > lines.length) lines.push(t.more(changes.length - lines.length));
  return <MarkBadge mark={mark} tooltip={lines.join('\n')} />;
}

/** How many versions the reader has not seen, which shows even for removed operations and folded groups. */
export function UnseenVersions(): VNode | null {
  const { from, count = 0, mark } = currentUnseen.value ?? {};
  if (!from || !mark) return null;
  return (
    <span class={`badge change-mark ${markTones[mark]}`}>{count > 0 ? t.unseen(count) : t.returned}</span>
  );
}
