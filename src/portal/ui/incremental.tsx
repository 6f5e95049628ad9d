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
  children: (item: T, index: number) => ComponentChildren;
}

const useWanted = pageState<number>();

/** Renders the start of a long list, and more of it as its end scrolls into view. */
export function Incremental<T>({ items, step = 80, atLeast = 0, children }: IncrementalProps<T>): VNode {
  const [wanted, setWanted] = useWanted(items[0], step);
  const shown = Math.max(wanted, atLeast);
  const left = items.length - shown;
  const end = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    if (!end.current) return;
    const observer = new IntersectionObserver((entries) => {
      if (entries.some((entry) => entry.isIntersecting)) setWanted(shown + step);
    });
    observer.observe(end.current);
    return () => observer.disconnect();
  }, [shown, left > 0]);
  return (
    <>
      {items.slice(0, shown).map(children)}
      {left > 0 && (
        <button ref={end} type="button" class="text-button" onClick={() => setWanted(shown + step)}>
          {t.more(left)}
        </button>
      )}
    </>
  );
}
