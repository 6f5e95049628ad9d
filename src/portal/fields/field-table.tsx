import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { fieldsOf, type Field, type FieldView } from '../../openapi/schema/fields.js';
import type { Header } from '../../openapi/model/model-types.js';
import type { Schema } from '../../openapi/schema/schema.js';
import { strings } from '../state/language.js';
import { FieldRows, type Row } from './field-row.js';
import { unfold } from './unfold.js';
import './fields.css';

const t = strings({ expand: ['Expand all', '全部展开'], collapse: ['Collapse all', '全部收起'] });

const mostRows = { atFirst: 16, onRequest: 300 };

const isTerse = ({ header, schema }: Row): boolean =>
  (header?.description ?? schema.description ?? '').length <= 160;

function Table({ rows, owner }: { rows: Row[]; owner?: Schema }): VNode | null {
  const atFirst = useMemo(() => unfold(rows, mostRows.atFirst), [rows]);
  const widest = useMemo(() => unfold(rows, mostRows.onRequest), [rows]);
  const [choice, setChoice] = useState<{ rows: Row[]; open: Set<Field> }>();
  const open = choice?.rows === rows ? choice.open : atFirst;
  const isWidest = [...widest].every((field) => open.has(field));

  function toggle(field: Field): void {
    const next = new Set(open);
    if (!next.delete(field)) next.add(field);
    setChoice({ rows, open: next });
  }

  if (rows.length === 0) return null;
  return (
    <div class={rows.every(isTerse) ? 'field-table terse' : 'field-table'}>
      <FieldRows rows={rows} owner={owner} folding={{ open, toggle }} />
      {widest.size > atFirst.size && (
        <button
          type="button"
          class="text-button"
          onClick={() => setChoice({ rows, open: isWidest ? new Set() : widest })}
        >
          {isWidest ? t.collapse : t.expand}
        </button>
      )}
    </div>
  );
}

export function FieldTable({ schema, view }: { schema: Schema; view?: FieldView }): VNode {
  const rows = useMemo(() => fieldsOf(schema, view), [schema, view?.direction, view?.hides]);
  return <Table rows={rows} owner={schema} />;
}

function rowOf(header: Header, view: FieldView): Row {
  const { name, required, schema } = header;
  const children = fieldsOf(schema, view);
  return {
    kind: 'property',
    name,
    path: name,
    required,
    schema,
    header,
    isCycle: false,
    children: () => children,
  };
}

/** Parameters, or the headers of a response. */
export function HeaderTable({
  headers,
  direction,
}: { headers: Header[] } & Pick<FieldView, 'direction'>): VNode {
  const rows = useMemo(() => headers.map((header) => rowOf(header, { direction })), [headers, direction]);
  return <Table rows={rows} />;
}
