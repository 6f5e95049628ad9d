import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Schema } from '../../openapi/schema/schema.js';
import { strings } from '../state/language.js';
import { Icon } from '../ui/icon.js';
import { Incremental } from '../ui/incremental.js';
import { descriptionAt } from './descriptions.js';
import { keysTo, readable, type JsonLine } from './json-lines.js';

const t = strings({
  fold: ['Fold', '折叠'],
  unfold: ['Unfold', '展开'],
});

const longestValue = 4000;
const deepestIndent = 24;

const clipped = (token: string): string =>
  readable(token.slice(0, longestValue)) + (token.length > longestValue ? '…' : '');

function toneOf(value: string): string | undefined {
  if (value.startsWith('"')) return 'token-string';
  return /^[-\d]/.test(value) ? 'token-number' : /^\w/.test(value) ? 'token-literal' : undefined;
}

/** The indexes of the lines that no fold hides. */
function unfolded(lines: JsonLine[], folded: ReadonlySet<number>): number[] {
  const shown: number[] = [];
  for (let index = 0; index < lines.length; index++) {
    shown.push(index);
    if (folded.has(index)) index = lines[index]!.end ?? index;
  }
  return shown;
}

export function JsonView({ lines, schema }: { lines: JsonLine[]; schema?: Schema }): VNode {
  const [folded, setFolded] = useState<ReadonlySet<number>>(new Set());
  const shown = useMemo(() => unfolded(lines, folded), [lines, folded]);
  const firstUses = useMemo(() => new Map<string, number>(), [lines]);

  /** A field is described where it first appears, and not again in each item of a list. */
  function describe(line: JsonLine, index: number): string | undefined {
    if (!schema || line.key === undefined || line.depth > deepestIndent) return undefined;
    const keys = keysTo(line);
    const path = JSON.stringify(keys);
    if (!firstUses.has(path)) firstUses.set(path, index);
    return firstUses.get(path) === index ? descriptionAt(schema, keys) : undefined;
  }

  function toggle(index: number): void {
    const next = new Set(folded);
    if (!next.delete(index)) next.add(index);
    setFolded(next);
  }

  function row(index: number): VNode {
    const line = lines[index]!;
    const closing = folded.has(index) && line.end !== undefined ? lines[line.end] : undefined;
    const description = describe(line, index);
    return (
      <div key={index} class="json-line" style={{ '--depth': Math.min(line.depth, deepestIndent) }}>
        {line.end !== undefined && (
          <button
            type="button"
            aria-label={closing ? t.unfold : t.fold}
            aria-expanded={!closing}
            onClick={() => toggle(index)}
          >
            <Icon name="chevron" />
          </button>
        )}
        <code>
          {line.key !== undefined && <span class="token-key">{clipped(line.key)}: </span>}
          <span class={toneOf(line.value)}>{clipped(line.value)}</span>
          {closing && ` … ${closing.value}`}
          {(closing ?? line).hasComma && ','}
        </code>
        {description && (
          <span class="json-note clipped" title={description}>
            {description}
          </span>
        )}
      </div>
    );
  }

  return (
    <Incremental items={shown} step={200}>
      {row}
    </Incremental>
  );
}
