import type { ComponentChildren, VNode } from 'preact';
import { pageState } from '../state/page-memory.js';
import { Icon } from './icon.js';
import './disclosure.css';

interface DisclosureProps {
  /** May hold links, which a `summary` element may not. */
  summary: ComponentChildren;
  label: string;
  /** What it shows, by which the page remembers that it is open. */
  owner: object;
  startsOpen?: boolean;
  children: ComponentChildren;
}

const useOpen = pageState<boolean>();

/** A row that opens. Its content is rendered only while it is open. */
export function Disclosure({ summary, label, owner, startsOpen = false, children }: DisclosureProps): VNode {
  const [isOpen, setOpen] = useOpen(owner, startsOpen);
  return (
    <div class="disclosure">
      <div class="disclosure-head">
        {summary}
        <button type="button" aria-label={label} aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          <Icon name="chevron" />
        </button>
      </div>
      {isOpen && <div class="disclosure-body stack">{children}</div>}
    </div>
  );
}
