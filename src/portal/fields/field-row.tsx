import type { VNode } from 'preact';
import { elementOf, type Field } from '../../openapi/schema/fields.js';
import type { Header } from '../../openapi/model/model-types.js';
import type { Schema } from '../../openapi/schema/schema.js';
import { strings } from '../state/language.js';
import { Icon } from '../ui/icon.js';
import { Incremental } from '../ui/incremental.js';
import { Markdown } from '../ui/markdown.js';
import { SchemaFacts } from './schema-facts.js';
import { TypeName } from './type-name.js';

const t = strings({
  required: ['required', '必填'],
  deprecated: ['deprecated', '已弃用'],
  readOnly: ['read-only', '只读'],
  writeOnly: ['write-only', '只写'],
  cycle: ['recursive', '循环引用'],
  anyKey: ['any key', '任意键'],
  oneOf: ['One of', '以下之一'],
  anyOf: ['Any of', '以下任意'],
  subtypes: ['Subtypes', '子类型'],
  chosenBy: [', chosen by', '，取决于'],
});

/** A parameter or header has a description and examples of its own, which win over its schema's. */
export interface Row extends Field {
  header?: Header;
}

export interface Folding {
  open: Set<Field>;
  toggle: (field: Field) => void;
}

function FieldRow({ row, folding }: { row: Row; folding: Folding }): VNode {
  const { schema, header } = row;
  const isOpen = folding.open.has(row);
  const name = <code class="field-name">{row.kind === 'entry' ? `{${t.anyKey}}` : row.name}</code>;
  return (
    <div class="field" data-kind={row.kind}>
      <div class="field-head">
        {row.children().length === 0 ? (
          name
        ) : (
          <button type="button" aria-expanded={isOpen} onClick={() => folding.toggle(row)}>
            {name}
            <Icon name="chevron" />
          </button>
        )}
        <TypeName schema={schema} />
        {row.required && <span class="required">{t.required}</span>}
        {header?.mediaType && <span class="badge">{header.mediaType}</span>}
        {(header?.deprecated || schema.deprecated) && <span class="badge warning">{t.deprecated}</span>}
        {schema.readOnly && <span class="badge">{t.readOnly}</span>}
        {schema.writeOnly && <span class="badge">{t.writeOnly}</span>}
        {row.isCycle && <span class="badge info">{t.cycle}</span>}
      </div>
      <Markdown text={header?.description ?? schema.description ?? elementOf(schema).description} />
      <SchemaFacts schema={schema} examples={header?.examples.map(({ value }) => value)} />
      {isOpen && <FieldRows rows={row.children()} owner={schema} folding={folding} />}
    </div>
  );
}

function RowList({ rows, folding }: { rows: Row[]; folding: Folding }): VNode {
  return <Incremental items={rows}>{(row) => <FieldRow row={row} folding={folding} />}</Incremental>;
}

/** The rows below `owner`: its properties, and then the branches of its choice. */
export function FieldRows({
  rows,
  owner,
  folding,
}: {
  rows: Row[];
  owner?: Schema;
  folding: Folding;
}): VNode {
  const choice = owner && elementOf(owner).choice;
  return (
    <div class="fields">
      <RowList rows={rows.filter(({ kind }) => kind !== 'branch')} folding={folding} />
      {choice && (
        <p class="choice">
          {t[choice.kind]}
          {choice.discriminator && (
            <>
              {t.chosenBy} <code>{choice.discriminator}</code>
            </>
          )}
        </p>
      )}
      <RowList rows={rows.filter(({ kind }) => kind === 'branch')} folding={folding} />
    </div>
  );
}
