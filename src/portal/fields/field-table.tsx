import { signal, type Signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo } from 'preact/hooks';
import { textsOf } from '../../openapi/schema/field-notes.js';
import type { Field } from '../../openapi/schema/fields.js';
import { counted, locale, strings } from '../state/language.js';
import { pageState } from '../state/page-memory.js';
import { FieldRows } from './field-row.js';
import { useTrail } from './linked-field.js';
import { countRows, unfold } from './unfold.js';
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
    <div class={isExpanded ? 'row fold-buttons expanded' : 'row fold-buttons'}>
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
