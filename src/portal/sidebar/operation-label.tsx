import type { VNode } from 'preact';
import type { Operation } from '../../openapi/model/model-types.js';
import { tailOf } from '../shell/tab-titles.js';
import { PathText } from '../ui/method.js';

/** About as many characters as a row has room for. */
const rowLength = 24;

/** What the labels of one group's rows need to know of each other. */
export interface Siblings {
  /** The leading segments that all their paths have. */
  prefix: string;
  /** Those whose summary would look like another's in a row. */
  alike: Set<Operation>;
}

export function siblingsOf(operations: Operation[]): Siblings {
  let prefix: string | undefined;
  const firsts = new Map<string, Operation>();
  const alike = new Set<Operation>();
  for (const operation of operations) {
    const { method, path, summary } = operation;
    const folder = path.slice(0, -tailOf(path).length);
    prefix ??= folder;
    while (!`${folder}/`.startsWith(`${prefix}/`) && prefix)
      prefix = prefix.slice(0, Math.max(prefix.lastIndexOf('/'), 0));
    if (summary === undefined) continue;
    // A Chinese character is as wide as two letters.
    const look = `${method} ${summary.replace(/[^ -\u2e7f]/g, '$& ').slice(0, rowLength)}`;
    const first = firsts.get(look);
    if (first) alike.add(first).add(operation);
    else firsts.set(look, operation);
  }
  // Leaving out one as short as `/v1` would save no room.
  return { prefix: operations.length > 1 && prefix && prefix.length > 4 ? prefix : '', alike };
}

/** It wraps and is never cut in the middle, since two paths may differ in any one segment. */
function MenuPath({ path, prefix }: { path: string; prefix: string }): VNode {
  if (path.length <= rowLength) return <>{path}</>;
  const tail = tailOf(path);
  return (
    <>
      <span class="muted">
        <PathText path={(prefix && '…') + path.slice(prefix.length, -tail.length)} />
      </span>
      <PathText path={tail} />
    </>
  );
}

/** An operation's summary, its path if it has none, or both if the summary does not tell it from another. */
export function OperationLabel({ operation, siblings }: { operation: Operation; siblings: Siblings }): VNode {
  const { summary, path, deprecated } = operation;
  const showsPath = summary === undefined || siblings.alike.has(operation);
  return (
    <span class={deprecated ? 'menu-label deprecated' : 'menu-label'}>
      {summary !== undefined && <span class="clipped">{summary}</span>}
      {showsPath && (
        <span class="menu-path">
          <MenuPath path={path} prefix={siblings.prefix} />
        </span>
      )}
    </span>
  );
}
