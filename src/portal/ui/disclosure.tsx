import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Icon } from './icon.js';
import './disclosure.css';

interface DisclosureProps {
  /** May hold links, which a `summary` element may not. */
  summary: ComponentChildren;
  label: string;
  startsOpen?: boolean;
  children: ComponentChildren;
}

/** A row that opens. Its content is drawn only while it is open. */
export function Disclosure({ summary, label, startsOpen = false, children }: DisclosureProps): VNode {
  const [isOpen, setOpen] = useState(startsOpen);
  return (
    <div class="disclosure">
      <div class="disclosure-head">
        {summary}
        <button type="button" aria-label={label} aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          <Icon name="chevron" />
        </button>
      </div>
      {isOpen && <div class="disclosure-body">{children}</div>}
    </div>
  );
}
