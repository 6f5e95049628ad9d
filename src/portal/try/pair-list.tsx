import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Pair } from '../../openapi/request/api-request.js';
import { strings } from '../state/language.js';
import { IconButton, TextButton } from '../ui/buttons.js';
import { Select, TextInput } from '../ui/controls.js';
import './pair-list.css';

const t = strings({
  path: ['Path', '路径'],
  place: ['Where it goes', '位置'],
  header: ['Header', '请求头'],
  query: ['Query', '查询'],
  cookie: ['Cookie', 'Cookie'],
  form: ['Field', '表单'],
  name: ['Name', '名称'],
  value: ['Value', '值'],
  remove: ['Remove this row', '删除此行'],
});

interface PairListProps<T> {
  pairs: T[];
  blank: T;
  /** A row may also be a field of the body. */
  hasFields?: boolean;
  addLabel: string;
  onChange: (pairs: T[]) => void;
  isMissing?: (pair: T) => boolean;
  /** Further controls for a row. */
  more?: (pair: T, change: (part: Partial<T>) => void) => VNode;
}

const places = ['header', 'query', 'cookie'] as const;

export function PairList<T extends Pair>(props: PairListProps<T>): VNode {
  const { pairs, blank, hasFields, addLabel, onChange, isMissing, more } = props;
  const list = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const addButton = list.current!.lastElementChild!;
    if (document.activeElement === addButton)
      addButton.previousElementSibling?.querySelector('input')?.focus();
  }, [pairs.length]);
  return (
    <div ref={list} class="pair-list">
      {pairs.map((pair, index) => {
        const change = (part: Partial<Pair> | Partial<T>): void =>
          onChange(pairs.with(index, { ...pair, ...part }));
        const options = [...new Set([...places, pair.in, hasFields ? 'form' : pair.in] as const)].map(
          (place) => [place, t[place]] as const,
        );
        return (
          <div key={index} class="pair">
            <Select
              label={t.place}
              value={pair.in}
              options={options}
              onChange={(place) => change({ in: place })}
            />
            <TextInput
              label={t.name}
              placeholder={t.name}
              value={pair.name}
              onChange={(name) => change({ name })}
            />
            <TextInput
              label={t.value}
              placeholder={t.value}
              value={pair.value}
              isInvalid={isMissing?.(pair)}
              onChange={(value) => change({ value })}
            />
            <IconButton icon="close" label={t.remove} onClick={() => onChange(pairs.toSpliced(index, 1))} />
            {more?.(pair, change)}
          </div>
        );
      })}
      <TextButton icon="plus" label={addLabel} onClick={() => onChange([...pairs, blank])} />
    </div>
  );
}
