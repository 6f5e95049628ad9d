import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { strings } from '../state/language.js';
import { pageState } from '../state/page-memory.js';

const t = strings({
  more: [(count: number) => `Show more (${count} left)`, (count) => `显示更多（剩余 ${count}）`],
});

interface IncrementalProps<T> {
  items: readonly T[];
  step?: number;
  /** How many must be rendered whatever the reader has scrolled to. */
  atLeast?: number;
  /** It grows only on a click, so that what stands below it stays in reach on a phone. */
  isManual?: boolean;
  /** The class of an `ol` to put the items in. */
  list?: string;
  children: (item: T, index: number) => ComponentChildren;
}

const useWanted = pageState<number>();

/** Renders the start of a long list, and more of it as its end scrolls into view. */
export function Incremental<T>(props: IncrementalProps<T>): VNode {
  const { items, step = 80, atLeast = 0, isManual, list, children } = props;
  const [wanted, setWanted] = useWanted(list ?? items[0], step);
  const shown = Math.max(wanted, atLeast);
  const left = items.length - shown;
  const rendered = items.slice(0, shown).map(children);
  const end = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    if (!end.current || isManual) return;
    const observer = new IntersectionObserver((entries) => {
      if (entries.some((entry) => entry.isIntersecting)) setWanted(shown + step);
    });
    observer.observe(end.current);
    return () => observer.disconnect();
  }, [shown, left > 0]);
  return (
    <>
      {list && items.length > 0 ? <ol class={list}>{rendered}</ol> : rendered}
      {left > 0 && (
        <button
          ref={end}
          type="button"
          class="text-button"
          onClick={() => setWanted(shown + (isManual ? step * 2 : step))}
        >
          {t.more(left)}
        </button>
      )}
    </>
  );
}
