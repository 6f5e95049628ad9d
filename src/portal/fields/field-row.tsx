import { computed, type Signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { elementOf, type Field } from '../../openapi/schema/fields.js';
import type { Choice } from '../../openapi/schema/schema-choice.js';
import { strings } from '../state/language.js';
import { Icon } from '../ui/icon.js';
import { Incremental } from '../ui/incremental.js';
import { Markdown } from '../ui/markdown.js';
import { Paced } from '../ui/paced.js';
import { FieldFindings, UnlistedFields } from './field-findings.js';
import { useTrail } from './linked-field.js';
import type { Row } from './rows.js';
import { SchemaFacts } from './schema-facts.js';
import { TypeName } from './type-name.js';

const t = strings({
  required: ['required', '必填'],
  deprecated: ['deprecated', '已弃用'],
  readOnly: ['read-only', '只读'],
  writeOnly: ['write-only', '只写'],
  cycle: ['recursive', '循环引用'],
  anyKey: ['any key', '任意键'],
  chosenBy: [', chosen by', '，取决于'],
});

const firstChoice = strings({
  oneOf: ['One of', '以下之一'],
  anyOf: ['Any of', '以下任意'],
  subtypes: ['Subtypes', '子类型'],
});

const furtherChoice = strings({
  oneOf: ['And one of', '以及以下之一'],
  anyOf: ['And any of', '以及以下任意'],
  subtypes: ['And subtypes', '以及子类型'],
});

const rowsPerStep = 40;

interface RowsProps {
  rows: Row[];
  open: Signal<Set<Field>>;
}

function FieldRow({ row, open }: { row: Row } & Pick<RowsProps, 'open'>): VNode {
  const { schema, header } = row;
  // Each row follows its own state, so that a click renders one row again and not thousands.
  const isOpen = useMemo(() => computed(() => open.value.has(row)), [row, open]).value;
  const isTarget = useTrail().at(-1) === row;

  function toggle(): void {
    const next = new Set(open.value);
    if (!next.delete(row)) next.add(row);
    open.value = next;
  }

  const name = <code class="field-name">{row.kind === 'entry' ? `{${t.anyKey}}` : row.name}</code>;
  return (
    <div
      class={isTarget ? 'field target' : 'field'}
      data-kind={row.kind}
      aria-current={isTarget ? 'location' : undefined}
    >
      <div class="field-head">
        {row.children().length === 0 ? (
          name
        ) : (
          <button type="button" aria-expanded={isOpen} onClick={toggle}>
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
      <SchemaFacts
        schema={schema}
        examples={header?.examples.map(({ value }) => value)}
        requires={row.branch?.requires}
      />
      {row.kind !== 'branch' && <FieldFindings path={row.path} />}
      {isOpen && (
        <Paced rows={Math.min(row.children().length, rowsPerStep)}>
          <FieldRows rows={row.children()} open={open} path={row.kind === 'branch' ? undefined : row.path} />
        </Paced>
      )}
    </div>
  );
}

function RowList({ rows, open }: RowsProps): VNode {
  const trail = useTrail();
  return (
    <Incremental items={rows} step={rowsPerStep} atLeast={rows.findIndex((row) => trail.includes(row)) + 1}>
      {(row) => <FieldRow row={row} open={open} />}
    </Incremental>
  );
}

function ChoiceHeading({ choice, isFirst }: { choice: Choice; isFirst: boolean }): VNode {
  return (
    <p class="choice">
      {(isFirst ? firstChoice : furtherChoice)[choice.kind]}
      {choice.discriminator && (
        <>
          {t.chosenBy} <code>{choice.discriminator}</code>
        </>
      )}
    </p>
  );
}

/** The rows below one schema: its properties, and then the branches of each of its choices. A branch has no `path` of its own. */
export function FieldRows({ rows, open, path }: RowsProps & { path?: string }): VNode {
  const choices = [...new Set(rows.flatMap(({ choice }) => choice ?? []))];
  const rowsOf = (wanted?: Choice): Row[] => rows.filter(({ choice }) => choice === wanted);
  return (
    <div class="fields">
      <RowList rows={rowsOf()} open={open} />
      {path !== undefined && <UnlistedFields below={path} />}
      {choices.map((choice, index) => (
        <>
          <ChoiceHeading choice={choice} isFirst={index === 0} />
          <RowList rows={rowsOf(choice)} open={open} />
        </>
      ))}
    </div>
  );
}
