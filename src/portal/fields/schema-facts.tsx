import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { stringifyJson } from '../../openapi/json.js';
import { REFERENCE_WORDS } from '../../openapi/reference-words.js';
import type { Notes } from '../../openapi/schema/field-notes.js';
import { strings } from '../state/language.js';
import { Code } from '../ui/code.js';
import { Markdown } from '../ui/markdown.js';

export const words = strings<Record<keyof typeof REFERENCE_WORDS, string>>(REFERENCE_WORDS);

const t = strings({ more: [(count: number) => `${count} more`, (count) => `还有 ${count} 个`] });

const tones: Partial<Record<string, string>> = { deprecated: 'warning', recursive: 'info' };
const mostShown = 12;

interface FactProps {
  label: string;
  values?: string[];
  note?: string;
  /** Such as "At least one is required: email or phone". */
  isRequirement?: boolean;
}

export function Fact({ label, values = [], note, isRequirement }: FactProps): VNode | null {
  const [showsAll, setShowsAll] = useState(false);
  const shown = showsAll ? values : values.slice(0, mostShown);
  if (values.length === 0) return null;
  return (
    <span class={isRequirement ? 'fact requirement' : 'fact'}>
      {isRequirement ? <span class="required">{label + words.colon}</span> : label}
      {shown.map((value, index) => (
        <>
          {isRequirement && index > 0 && words.or}
          <code>{value || '""'}</code>
        </>
      ))}
      {shown.length < values.length && (
        <button type="button" class="text-button" onClick={() => setShowsAll(true)}>
          {t.more(values.length - shown.length)}
        </button>
      )}
      {note}
    </span>
  );
}

export function Flags({ flags, mediaType }: Notes): VNode {
  return (
    <>
      {mediaType && <span class="badge">{mediaType}</span>}
      {flags.map((flag) => (
        <span class={`badge ${tones[flag] ?? ''}`}>{words[flag]}</span>
      ))}
    </>
  );
}

/** What a schema's texts say, which values it allows, and the rest of it as it is written. */
export function SchemaFacts({ texts, facts, more }: Notes): VNode | null {
  if (texts.length + facts.length === 0 && !more) return null;
  return (
    <div class="field-notes">
      {texts.map((text) => (
        <Markdown text={text} />
      ))}
      <div class="facts">
        {facts.map((fact) => (
          <Fact {...fact} label={words[fact.label]} isRequirement={fact.isChoice} />
        ))}
      </div>
      {more && (
        <details>
          <summary class="text-button">{words.more}</summary>
          <Code text={stringifyJson(more, 2)} label={words.more} />
        </details>
      )}
    </div>
  );
}
