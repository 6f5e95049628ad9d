import { signal, type Signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo } from 'preact/hooks';
import { textsOf } from '../../openapi/schema/field-notes.js';
import type { Field } from '../../openapi/schema/fields.js';
import { unfold } from '../../openapi/schema/unfold.js';
import { counted, locale, strings } from '../state/language.js';
import { pageState } from '../state/page-memory.js';
import { FieldRows } from './field-row.js';
import { useTrail } from './linked-field.js';
import './fields.css';

const t = strings({
  expand: ['Expand all', '全部展开'],
  more: ['Expand more', '继续展开'],
  collapse: ['Collapse all', '全部收起'],
  partly: [
    (shown: string, closed: number) =>
      `${shown} rows are open, with ${counted(closed, 'field')} still closed.`,
    (shown, closed) => `已展开 ${shown} 行，还有 ${closed} 个字段未展开。`,
  ],
});

/** Models that refer to each other can unfold into millions of rows, so one click opens only so many. */
const mostRows = { atFirst: 16, perClick: 2000 };

const isTerse = (row: Field): boolean => textsOf(row).join().length <= 160;

/** How many rows show, and how many of them could still be opened without going into a cycle. */
function countRows(fields: Field[], open: Set<Field>): { shown: number; closed: number } {
  const rows = [...fields];
  for (const field of rows) if (open.has(field)) for (const child of field.children()) rows.push(child);
  const closed = rows.filter((field) => !open.has(field) && !field.isCycle && field.children().length > 0);
  return { shown: rows.length, closed: closed.length };
}

const useOpen = pageState<Set<Field> | undefined>();
const useExpanded = pageState<boolean>();

function FoldButtons({ rows, open }: { rows: Field[]; open: Signal<Set<Field>> }): VNode | null {
  const [isExpanded, setExpanded] = useExpanded(rows[0], false);
  // Kept here, where a change renders two buttons again and not the whole table.
  const [, keep] = useOpen(rows[0], undefined);
  useLayoutEffect(() => keep(open.value), [open.value]);
  const { shown, closed } = useMemo(() => countRows(rows, open.value), [open.value]);
  if (closed === 0 && !isExpanded) return null;

  function fold(expands: boolean): void {
    open.value = new Set(expands ? [...open.value, ...unfold(rows, shown + mostRows.perClick)] : []);
    setExpanded(expands);
  }

  return (
    <div class={`row small-print fold-buttons ${isExpanded ? 'expanded' : ''}`}>
      {isExpanded && closed > 0 && (
        <>
          <span role="status">{t.partly(shown.toLocaleString(locale()), closed)}</span>
          <button type="button" class="text-button" onClick={() => fold(true)}>
            {t.more}
          </button>
        </>
      )}
      <button key="all" type="button" class="text-button" onClick={() => fold(!isExpanded)}>
        {isExpanded ? t.collapse : t.expand}
      </button>
    </div>
  );
}

function Table({ rows }: { rows: Field[] }): VNode {
  const trail = useTrail();
  const [kept] = useOpen(rows[0], undefined);
  const open = useMemo(
    () => signal(kept ?? new Set([...unfold(rows, mostRows.atFirst), ...(trail.slice(0, -1) as Field[])])),
    [],
  );
  return (
    <div class={rows.every(isTerse) ? 'field-table terse' : 'field-table'}>
      <FieldRows rows={rows} open={open} path="" />
      <FoldButtons rows={rows} open={open} />
    </div>
  );
}

/** Other rows, as of another media type or a newer document, start a new table. */
export function FieldTable({ rows }: { rows: Field[] }): VNode | null {
  return rows.length === 0 ? null : <Table key={rows[0]} rows={rows} />;
}
