import { setImmediate as nextTurn } from 'node:timers/promises';

const sliceMillis = 2;

let sliceEnd = 0;
let lastInLine: Promise<void> = Promise.resolve();

/** Loops wait in one line, so that a turn of the event loop holds one slice however many of them there are. */
function nextSlice(): Promise<void> {
  lastInLine = lastInLine.then(async () => {
    await nextTurn();
    sliceEnd = performance.now() + sliceMillis;
  });
  return lastInLine;
}

/** Like `map`, for long work that needs the main thread: traffic gets a turn every few milliseconds. */
export async function mapInSlices<Item, Result>(
  items: readonly Item[],
  transform: (item: Item) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    if (performance.now() > sliceEnd) await nextSlice();
    results.push(transform(item));
  }
  return results;
}
