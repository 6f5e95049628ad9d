import type { VNode } from 'preact';
import type { Operation } from '../../openapi/model/model-types.js';
import { linkTo } from '../state/place.js';
import { Incremental } from '../ui/incremental.js';
import { Method, PathText } from '../ui/method.js';

interface OperationListProps {
  serviceId: string;
  view?: 'operation' | 'webhook';
  operations: Operation[];
}

export function OperationList({ serviceId, view = 'operation', operations }: OperationListProps): VNode {
  return (
    <div class="link-list card">
      <Incremental items={operations} step={16}>
        {({ key, method, basePath, path, template, summary, deprecated }) => (
          <a key={key} href={linkTo({ service: serviceId, view, item: key })}>
            <Method name={method} bare />
            <span class={deprecated ? 'list-path deprecated' : 'list-path'}>
              <PathText path={view === 'webhook' ? path : basePath + template} />
            </span>
            <span class="clipped muted">{summary}</span>
          </a>
        )}
      </Incremental>
    </div>
  );
}
