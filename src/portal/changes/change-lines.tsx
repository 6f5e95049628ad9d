import type { VNode } from 'preact';
import type { Change } from '../../openapi/diff/change.js';
import { Method, PathText } from '../ui/method.js';
import { onDemand } from '../ui/on-demand.js';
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

const UsageNote = onDemand(
  async () => (await import('../traffic/usage-note.js')).UsageNote,
  () => null,
);

/** A few changes, each as a sentence. With `serviceId` each names its operation, and a breaking one says how much that is used. */
export function ChangeLines(props: {
  changes: Change[];
  serviceId?: string;
  namesOperations?: boolean;
  showsCodes?: boolean;
}): VNode {
  const { changes, serviceId, showsCodes, namesOperations = serviceId !== undefined } = props;
  return (
    <ul class="change-lines stack">
      {changes.map((change) => (
        <li>
          <span class={`dot ${verdictTones[change.verdict]}`} />
          <div>
            {namesOperations && change.operation && <OperationName operationKey={change.operation} />}
            {sentenceOf(change)} {change.location && <code class="muted">{change.location}</code>}
            {serviceId && change.operation && change.verdict === 'breaking' && (
              <UsageNote serviceId={serviceId} operationKey={change.operation} />
            )}
          </div>
          {showsCodes && <code class="change-code muted">{change.code}</code>}
        </li>
      ))}
    </ul>
  );
}
