import { useComputed } from '@preact/signals';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { linkTo, place, type Place } from '../state/place.js';

interface MenuLinkProps {
  /** Fixed for as long as the link is mounted. Without an item, it stands for the whole view. */
  to: Place;
  tooltip?: string;
  children: ComponentChildren;
}

export function MenuLink({ to, tooltip, children }: MenuLinkProps): VNode {
  const link = useRef<HTMLAnchorElement>(null);
  const isCurrent = useComputed(() => {
    const { view, item } = place.value;
    return view === to.view && (to.item === undefined || item === to.item);
  }).value;
  useEffect(() => {
    if (isCurrent) link.current?.scrollIntoView({ block: 'nearest' });
  }, [isCurrent]);
  return (
    <a
      ref={link}
      class="menu-row bar"
      href={linkTo(to)}
      title={tooltip}
      aria-current={isCurrent ? 'page' : undefined}
    >
      {children}
    </a>
  );
}
