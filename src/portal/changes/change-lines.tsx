import type { VNode } from 'preact';
import type { Change } from '../../openapi/diff/change.js';
import { Method, PathText } from '../ui/method.js';
import { sentenceOf } from './sentences.js';
import { verdictTones } from './verdict-counts.js';

function OperationName({ operationKey }: { operationKey: string }): VNode {
  const [method = '', ...path] = operationKey.split(' ');
  return (
    <p>
      <Method name={method} bare /> <PathText path={path.join(' ')} />
    </p>
  );
}

/** A few changes, each as a sentence. */
export function ChangeLines({
  changes,
  namesOperations,
}: {
  changes: Change[];
  namesOperations?: boolean;
}): VNode {
  return (
    <ul class="change-lines">
      {changes.map((change) => (
        <li>
          <span class={`dot ${verdictTones[change.verdict]}`} />
          <div>
            {namesOperations && change.operation && <OperationName operationKey={change.operation} />}
            {sentenceOf(change)} {change.location && <code class="muted">{change.location}</code>}
          </div>
        </li>
      ))}
    </ul>
  );
}
