import { computed, type Signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { notesOf } from '../../openapi/schema/field-notes.js';
import type { Field } from '../../openapi/schema/fields.js';
import type { Choice } from '../../openapi/schema/schema-choice.js';
import { strings } from '../state/language.js';
import { Icon } from '../ui/icon.js';
import { Incremental } from '../ui/incremental.js';
import { Paced } from '../ui/paced.js';
import { FieldFindings, UnlistedFields } from './field-findings.js';
import { useTrail } from './linked-field.js';
import { Flags, SchemaFacts, words } from './schema-facts.js';
import { TypeName } from './type-name.js';

const t = strings({ required: ['required', '必填'] });

const furtherChoice = strings({
  oneOf: ['And one of', '以及以下之一'],
  anyOf: ['And any of', '以及以下任意'],
  subtypes: ['And subtypes', '以及子类型'],
});

const rowsPerStep = 40;

interface RowsProps {
  rows: Field[];
  open: Signal<Set<Field>>;
}

function FieldRow({ row, open }: { row: Field } & Pick<RowsProps, 'open'>): VNode {
  const { kind, schema } = row;
  const notes = useMemo(() => notesOf(row), [row]);
  const isCondition = kind === 'if' || kind === 'unless';
  const path = kind === 'property' || kind === 'entry' ? row.path : undefined;
  // Each row follows its own state, so that a click renders one row again and not thousands.
  const isOpen = useMemo(() => computed(() => open.value.has(row)), [row, open]).value;
  const isTarget = useTrail().at(-1) === row;

  function toggle(): void {
    const next = new Set(open.value);
    if (!next.delete(row)) next.add(row);
    open.value = next;
  }

  const name = (
    <code class="field-name">{kind === 'entry' && row.name === '*' ? `{${words.anyKey}}` : row.name}</code>
  );
  return (
    <div
      class={isTarget ? 'field target' : 'field'}
      data-kind={row.kind}
      aria-current={isTarget ? 'location' : undefined}
    >
      <div class="field-head">
        {isCondition && <span class="choice">{words[kind]}</span>}
        {row.children().length === 0 ? (
          name
        ) : (
          <button type="button" aria-expanded={isOpen} onClick={toggle}>
            {name}
            <Icon name="chevron" />
          </button>
        )}
        {!isCondition && <TypeName schema={schema} />}
        {row.required && <span class="required">{t.required}</span>}
        <Flags {...notes} />
      </div>
      <SchemaFacts {...notes} />
      {path !== undefined && <FieldFindings path={path} />}
      {isOpen && (
        <Paced rows={Math.min(row.children().length, rowsPerStep)}>
          <FieldRows rows={row.children()} open={open} path={path} />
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

/** The rows below one schema: its properties, and then the branches of each of its choices. A branch has no `path` of its own. */
export function FieldRows({ rows, open, path }: RowsProps & { path?: string }): VNode {
  const choices = [...new Set(rows.flatMap(({ choice }) => choice ?? []))];
  const rowsOf = (wanted?: Choice): Field[] => rows.filter(({ choice }) => choice === wanted);
  return (
    <div class="fields">
      <RowList rows={rowsOf()} open={open} />
      {path !== undefined && <UnlistedFields below={path} />}
      {choices.map((choice, index) => (
        <>
          <p class="choice">
            {(index === 0 ? words : furtherChoice)[choice.kind]}
            {choice.discriminator && `${words.chosenBy} ${choice.discriminator}`}
          </p>
          <RowList rows={rowsOf(choice)} open={open} />
        </>
      ))}
    </div>
  );
}
