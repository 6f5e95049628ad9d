import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { strings } from '../state/language.js';
import { IconButton } from '../ui/buttons.js';
import { Select, TextInput } from '../ui/controls.js';
import { Icon } from '../ui/icon.js';
import type { Pair } from './request/api-request.js';
import './pair-list.css';

const t = strings({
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
  places: Pair['in'][];
  addLabel: string;
  onChange: (pairs: T[]) => void;
  isMissing?: (pair: T) => boolean;
  /** Further controls for a row. */
  more?: (pair: T, change: (part: Partial<T>) => void) => VNode;
}

export function PairList<T extends Pair>({
  pairs,
  blank,
  places,
  addLabel,
  onChange,
  isMissing,
  more,
}: PairListProps<T>): VNode {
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
        const options = [...new Set([...places, pair.in])].map((place) => [place, t[place]] as const);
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
      <button type="button" class="text-button" onClick={() => onChange([...pairs, blank])}>
        <Icon name="plus" />
        {addLabel}
      </button>
    </div>
  );
}
