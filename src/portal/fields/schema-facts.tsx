import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Json } from '../../openapi/json.js';
import { elementOf } from '../../openapi/schema/fields.js';
import type { Schema } from '../../openapi/schema/schema.js';
import type { Choice } from '../../openapi/schema/schema-choice.js';
import { limitLabels, valueText } from '../../openapi/schema/schema-label.js';
import { strings } from '../state/language.js';

const t = strings({
  allowed: ['Allowed', '可选值'],
  default: ['Default', '默认值'],
  limits: ['Limits', '限制'],
  itemLimits: ['Each item', '每个元素'],
  example: ['Example', '示例'],
  requires: ['Requires', '必须包含'],
  exactlyOne: ['Exactly one is required:', '必须且只能提供其一：'],
  atLeastOne: ['At least one is required:', '至少提供其一：'],
  and: ['and', '和'],
  or: ['or', '或'],
  more: [(count: number) => `${count} more`, (count) => `还有 ${count} 个`],
});

const mostShown = 12;

function Fact({ label, values }: { label: string; values: string[] }): VNode {
  const [showsAll, setShowsAll] = useState(false);
  const shown = showsAll ? values : values.slice(0, mostShown);
  return (
    <span class="fact">
      {label}
      {shown.map((value) => (
        <code>{value || '""'}</code>
      ))}
      {shown.length < values.length && (
        <button type="button" class="text-button" onClick={() => setShowsAll(true)}>
          {t.more(values.length - shown.length)}
        </button>
      )}
    </span>
  );
}

/** Such as "At least one is required: email or phone". */
function Requirement({ choice: { kind, branches } }: { choice: Choice }): VNode {
  return (
    <span class="fact requirement">
      <span class="required">{kind === 'oneOf' ? t.exactlyOne : t.atLeastOne}</span>
      {branches.flatMap(({ schema }, branch) =>
        schema.required.map((name, index) => (
          <>
            {index > 0 ? t.and : branch > 0 && t.or}
            <code>{name}</code>
          </>
        )),
      )}
    </span>
  );
}

interface SchemaFactsProps {
  schema: Schema;
  /** Shown in place of the schema's own. */
  examples?: Json[];
  /** For a branch: the properties beside its choice that it requires. */
  requires?: string[];
}

/** The values that a schema allows, what it requires beyond single fields, and its examples. */
export function SchemaFacts({ schema, examples, requires = [] }: SchemaFactsProps): VNode | null {
  const element = elementOf(schema);
  const allowed = schema.enum ?? element.enum ?? [];
  // The example of a model repeats what its rows say.
  const ownExamples = element.properties.length > 0 ? [] : schema.examples;
  const shownExamples = (examples?.length ? examples : ownExamples).filter((value) => value !== '');
  const facts = Object.entries({
    [t.requires]: requires,
    [t.allowed]: allowed.map(valueText),
    [t.default]: schema.default === undefined ? [] : [valueText(schema.default)],
    [t.limits]: limitLabels(schema),
    [t.itemLimits]: element === schema ? [] : limitLabels(element),
    [t.example]: allowed.length > 0 ? [] : shownExamples.map(valueText),
  }).filter(([, values]) => values.length > 0);
  const { requirements } = element;
  if (facts.length + requirements.length === 0) return null;
  return (
    <div class="facts">
      {facts.map(([label, values]) => (
        <Fact key={label} label={label} values={values} />
      ))}
      {requirements.map((choice) => (
        <Requirement choice={choice} />
      ))}
    </div>
  );
}
