import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { strings } from '../state/language.js';
import { durationText } from './measures.js';
import type { ServerEvent } from './receive.js';

const t = strings({
  label: ['Events', '事件'],
  earlier: [
    (count: number) => `${count} earlier events are in the download.`,
    (count) => `更早的 ${count} 个事件请下载查看。`,
  ],
});

const longestData = 4000;
const nearEnd = 24;

/** Follows the newest event, unless the reader has scrolled up. */
export function EventList({ events }: { events: ServerEvent[] }): VNode {
  const box = useRef<HTMLDivElement>(null);
  const isFollowing = useRef(true);
  useLayoutEffect(() => {
    if (isFollowing.current) box.current!.scrollTop = box.current!.scrollHeight;
  }, [events]);
  function onScroll(): void {
    const { scrollHeight, scrollTop, clientHeight } = box.current!;
    isFollowing.current = scrollHeight - scrollTop - clientHeight < nearEnd;
  }
  const dropped = (events[0]?.number ?? 1) - 1;
  return (
    <div ref={box} class="reply-body events" role="log" aria-label={t.label} tabIndex={0} onScroll={onScroll}>
      {dropped > 0 && <p class="muted">{t.earlier(dropped)}</p>}
      {events.map(({ number, millis, event, id, data }) => (
        <div key={number} class="event">
          <div class="row muted">
            <span class="badge info clipped">{event ?? 'message'}</span>
            <span class="spacer clipped">{id && `#${id}`}</span>
            {durationText(millis)}
          </div>
          <pre>{data.length > longestData ? `${data.slice(0, longestData)}…` : data}</pre>
        </div>
      ))}
    </div>
  );
}
