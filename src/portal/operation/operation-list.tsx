import type { VNode } from 'preact';
import type { Operation } from '../../openapi/model/model-types.js';
import { linkTo } from '../state/place.js';
import { Incremental } from '../ui/incremental.js';
import { Method } from '../ui/method.js';

interface OperationListProps {
  serviceId: string;
  view?: 'operation' | 'webhook';
  operations: Operation[];
}

export function OperationList({ serviceId, view = 'operation', operations }: OperationListProps): VNode {
  return (
    <div class="link-list">
      <Incremental items={operations} step={24}>
        {({ key, method, basePath, path, summary, deprecated }) => (
          <a key={key} href={linkTo({ service: serviceId, view, item: key })}>
            <Method name={method} bare />
            <code class={deprecated ? 'clipped deprecated' : 'clipped'}>
              {view === 'webhook' ? path : basePath + path}
            </code>
            <span class="clipped muted">{summary}</span>
          </a>
        )}
      </Incremental>
    </div>
  );
}
