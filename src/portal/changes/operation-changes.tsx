import type { VNode } from 'preact';
import type { Operation } from '../../openapi/model/model-types.js';
import { strings } from '../state/language.js';
import { ChangeLines } from './change-lines.js';
import { MarkBadge, markMeanings, markTones } from './change-mark.js';
import { currentUnseen, operationMarks } from './operation-marks.js';
import { changesLink } from './unseen.js';

const t = strings({
  all: ['See the changes', '查看变更'],
  more: [(count: number) => `See ${count} more`, (count) => `查看其余 ${count} 项`],
});

const mostShown = 4;

/** What is different in an operation from the version that the reader last saw; otherwise nothing. */
export function OperationChanges({ operation }: { operation: Operation }): VNode | null {
  const { mark, changes = [] } = operationMarks.value.get(operation.key) ?? {};
  if (!mark || !currentUnseen.value) return null;
  const link = changesLink(currentUnseen.value);
  const left = changes.length - mostShown;
  return (
    <div class={`notice operation-changes ${markTones[mark]}`}>
      <div class="row">
        <a href={link}>
          <MarkBadge mark={mark} />
        </a>
        <span>{markMeanings[mark === 'new' ? mark : 'changed']}</span>
        <span class="spacer" />
        <a class="text-button" href={link}>
          {left > 0 ? t.more(left) : t.all}
        </a>
      </div>
      {changes.length > 0 && <ChangeLines changes={changes.slice(0, mostShown)} />}
    </div>
  );
}
