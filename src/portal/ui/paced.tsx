import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

const rowsPerFrame = 32;

const waiting = new Set<{ rows: number; render: () => void }>();
let rendered = 0;

/** Whether this frame has room for more rows, which are then counted. */
function take(rows: number): boolean {
  if (rendered > 0 && rendered + rows > rowsPerFrame) return false;
  if (rendered === 0) requestAnimationFrame(() => setTimeout(renderWaiting));
  rendered += Math.max(rows, 1);
  return true;
}

function renderWaiting(): void {
  rendered = 0;
  for (const turn of waiting) {
    if (!take(turn.rows)) return;
    waiting.delete(turn);
    turn.render();
  }
}

/** Renders its rows now, or in a later frame if this one is full, so that opening thousands blocks no input. */
export function Paced({ rows, children }: { rows: number; children: ComponentChildren }): VNode {
  const [isRendered, setRendered] = useState(() => take(rows));
  useLayoutEffect(() => {
    if (isRendered) return;
    const turn = { rows, render: () => setRendered(true) };
    waiting.add(turn);
    return () => void waiting.delete(turn);
  }, []);
  return isRendered ? <>{children}</> : <div aria-busy="true" />;
}
