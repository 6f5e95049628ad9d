import type { PageMemory } from '../state/page-memory.js';

const readerEvents = ['wheel', 'pointerdown', 'keydown'];
const mostFrames = 180;

/**
 * Scrolls a page to where the reader left it, and notes where they go from there. Long tables and lists
 * take some frames to be rendered, so it holds that place until the page has its height or the reader acts.
 */
export function followScroll(main: HTMLElement, memory: PageMemory): () => void {
  const ended = new AbortController();
  const { signal } = ended;
  let wanted = memory.scroll;
  function hold(frames: number): void {
    if (!wanted || signal.aborted) return;
    main.scrollTo(0, wanted.top);
    if (main.scrollHeight >= wanted.height || frames === 0) wanted = undefined;
    else requestAnimationFrame(() => hold(frames - 1));
  }
  function note(): void {
    if (!wanted) memory.scroll = { top: main.scrollTop, height: main.scrollHeight };
  }
  for (const type of readerEvents)
    addEventListener(type, () => (wanted = undefined), { signal, passive: true });
  main.addEventListener('scroll', note, { signal });
  // A link may be followed before the browser has reported the last scroll.
  main.addEventListener('click', note, { signal, capture: true });
  hold(mostFrames);
  return () => ended.abort();
}

const settleMillis = 1500;

/** Keeps the field that the address names in the middle, while the rows around it are still being rendered. */
export function followField(main: HTMLElement): () => void {
  const ended = new AbortController();
  let settled: ReturnType<typeof setTimeout> | undefined;
  function center(): void {
    const field = main.querySelector('.field.target > .field-head');
    if (!field) return;
    field.scrollIntoView({ block: 'center' });
    clearTimeout(settled);
    settled = setTimeout(end, settleMillis);
  }
  function end(): void {
    observer.disconnect();
    ended.abort();
  }
  const observer = new MutationObserver(center);
  observer.observe(main, { childList: true, subtree: true });
  for (const type of readerEvents)
    addEventListener(type, () => settled && end(), { signal: ended.signal, passive: true });
  center();
  return end;
}

/** Puts the keyboard on the page, without the frame that Tab would put around it. */
export function focusPage(): void {
  const main = document.querySelector('main');
  if (!main) return;
  main.dataset.arrived = '';
  main.addEventListener('blur', () => document.activeElement !== main && delete main.dataset.arrived);
  main.focus({ preventScroll: true });
}
