import type { ComponentChildren, VNode } from 'preact';
import './tabs.css';

interface TabsProps<T> {
  label: string;
  tabs: readonly { id: T; label: ComponentChildren }[];
  current: T;
  onSelect: (id: T) => void;
  /** Renders them as a row of pills, in place of underlined words. */
  pills?: boolean;
}

const steps = new Map([
  ['ArrowRight', 1],
  ['ArrowLeft', -1],
]);

export function Tabs<T>({ label, tabs, current, onSelect, pills }: TabsProps<T>): VNode {
  function onKeyDown(event: KeyboardEvent, index: number): void {
    const step = steps.get(event.key);
    if (!step) return;
    const next = (index + step + tabs.length) % tabs.length;
    onSelect(tabs[next]!.id);
    (event.currentTarget as HTMLElement).parentElement!.querySelectorAll('button')[next]!.focus();
  }
  return (
    <div class={pills ? 'pills' : 'tabs'} role="tablist" aria-label={label}>
      {tabs.map((tab, index) => (
        <button
          type="button"
          role="tab"
          aria-selected={tab.id === current}
          tabIndex={tab.id === current ? 0 : -1}
          onClick={() => onSelect(tab.id)}
          onKeyDown={(event) => onKeyDown(event, index)}
        >
          {tab.label}
        </button>
      ))}
    </div>
  );
}
