import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Operation } from '../../openapi/model/model-types.js';
import { ChangeMark } from '../changes/change-mark.js';
import type { Service } from '../gateway/documents.js';
import { strings } from '../state/language.js';
import { place } from '../state/place.js';
import { Icon } from '../ui/icon.js';
import { Incremental } from '../ui/incremental.js';
import { Method } from '../ui/method.js';
import { holds, type MenuGroup } from './menu-groups.js';
import { MenuLink } from './menu-link.js';

const t = strings({ unreachable: ['No route reaches this operation', '没有路由可以到达此接口'] });

interface GroupProps {
  service: Service;
  group: MenuGroup;
  startsOpen: boolean;
}

interface RowProps {
  service: Service;
  view: string;
  operation: Operation;
}

function OperationLink({ service, view, operation }: RowProps): VNode {
  const { key, method, basePath, path, summary, deprecated, address } = operation;
  return (
    <MenuLink to={{ service: service.id, view, item: key }} tooltip={`${method} ${basePath}${path}`}>
      <Method name={method} bare />
      <span class={deprecated ? 'clipped deprecated' : 'clipped'} dir={summary ? undefined : 'rtl'}>
        {/* Paths differ at their ends, so it is the start that is cut off. */}
        {summary ?? <bdi dir="ltr">{path}</bdi>}
      </span>
      <ChangeMark service={service} operation={operation} />
      {address?.unreachable && (
        <span class="unreachable" role="img" aria-label={t.unreachable}>
          <Icon name="alert" />
        </span>
      )}
    </MenuLink>
  );
}

/** Each move to another page draws the groups again. Their rows, which may be hundreds, stay as they are. */
function OperationRow({ service, view, operation }: RowProps): VNode {
  return useMemo(
    () => <OperationLink service={service} view={view} operation={operation} />,
    [service, view, operation],
  );
}

function Group({ service, group, startsOpen, isFirst }: GroupProps & { isFirst: boolean }): VNode {
  const holdsCurrent = holds(group, place.value.item);
  const [isOpen, setOpen] = useState(startsOpen || holdsCurrent || (isFirst && !place.value.item));
  useEffect(() => {
    if (holdsCurrent) setOpen(true);
  }, [holdsCurrent]);
  return (
    <div class="menu-group">
      <button
        type="button"
        class="menu-row"
        aria-expanded={isOpen}
        title={group.title}
        onClick={() => setOpen(!isOpen)}
      >
        <Icon name="chevron" />
        <span class="clipped">{group.title}</span>
        <span class="count">{group.count}</span>
      </button>
      {isOpen && <GroupContent service={service} group={group} startsOpen={startsOpen} />}
    </div>
  );
}

export function GroupContent({ service, group, startsOpen }: GroupProps): VNode {
  const { operations, groups, view } = group;
  const { item } = place.value;
  return (
    <>
      <Incremental items={operations} atLeast={operations.findIndex(({ key }) => key === item) + 1}>
        {(operation) => (
          <OperationRow key={operation.key} service={service} view={view} operation={operation} />
        )}
      </Incremental>
      <Incremental items={groups} atLeast={groups.findIndex((inner) => holds(inner, item)) + 1}>
        {(inner, index) => (
          <Group service={service} group={inner} startsOpen={startsOpen} isFirst={index === 0} />
        )}
      </Incremental>
    </>
  );
}
