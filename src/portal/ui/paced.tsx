import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

const rowsPerFrame = 32;

const waiting = new Set<{ rows: number; draw: () => void }>();
let drawn = 0;

/** Whether this frame has room for more rows, which are then counted. */
function take(rows: number): boolean {
  if (drawn > 0 && drawn + rows > rowsPerFrame) return false;
  if (drawn === 0) requestAnimationFrame(() => setTimeout(drawWaiting));
  drawn += Math.max(rows, 1);
  return true;
}

function drawWaiting(): void {
  drawn = 0;
  for (const turn of waiting) {
    if (!take(turn.rows)) return;
    waiting.delete(turn);
    turn.draw();
  }
}

/** Draws its rows now, or in a later frame if this one is full, so that opening thousands blocks no input. */
export function Paced({ rows, children }: { rows: number; children: ComponentChildren }): VNode {
  const [isDrawn, setDrawn] = useState(() => take(rows));
  useLayoutEffect(() => {
    if (isDrawn) return;
    const turn = { rows, draw: () => setDrawn(true) };
    waiting.add(turn);
    return () => void waiting.delete(turn);
  }, []);
  return isDrawn ? <>{children}</> : <div aria-busy="true" />;
}
