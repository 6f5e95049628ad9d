import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { locale, strings } from '../state/language.js';

const t = strings({ now: ['just now', '刚刚'] });

const units = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const;

const now = signal(Date.now());
setInterval(() => (now.value = Date.now()), 20_000);

/** How long ago something was, with the exact time as its tooltip. That is made late, as a page's first use of `Intl` is slow. */
export function Age({ time }: { time: string | number }): VNode {
  const date = new Date(time);
  const elapsed = now.value - date.getTime();
  const unit = units.find(([, millis]) => elapsed >= millis);
  return (
    <time
      dateTime={date.toISOString()}
      onPointerEnter={({ currentTarget }) => (currentTarget.title = date.toLocaleString(locale()))}
    >
      {unit ? new Intl.RelativeTimeFormat(locale()).format(-Math.floor(elapsed / unit[1]), unit[0]) : t.now}
    </time>
  );
}
