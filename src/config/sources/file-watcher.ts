import { watch, type FSWatcher } from 'node:fs';
import { basename, dirname } from 'node:path';
import { fingerprint } from './config-files.js';

const pollInterval = 1000;
/** How long files must stay as they are, so that one is not read while it is being written. */
const settleTime = 50;

/**
 * Calls `onChange` once, when a path no longer has its fingerprint, and gives a function that stops
 * watching. Events from the folders make it quick. Polling makes it sure: there are no events for a
 * swapped link further up, a folder that did not exist, or many network and container mounts.
 */
export function watchFiles(fingerprints: ReadonlyMap<string, string>, onChange: () => void): () => void {
  const paths = [...fingerprints.keys()];
  const loaded = [...fingerprints.values()].join();
  let previous = loaded;
  let timer: NodeJS.Timeout | undefined;

  function checkIn(delay: number): void {
    clearTimeout(timer);
    timer = setTimeout(check, delay).unref();
  }

  function check(): void {
    const current = paths.map(fingerprint).join();
    const isSettled = current === previous;
    previous = current;
    if (current === loaded) return checkIn(pollInterval);
    if (!isSettled) return checkIn(settleTime);
    stop();
    onChange();
  }

  function stop(): void {
    clearTimeout(timer);
    for (const watcher of watchers) watcher.close();
  }

  const names = new Set(paths.map((path) => basename(path)));
  const watchers = [...new Set(paths.map(dirname))].flatMap((folder) =>
    watchFolder(folder, (name) => names.has(name) && checkIn(0)),
  );
  checkIn(0);
  return stop;
}

function watchFolder(folder: string, onEvent: (name: string) => void): FSWatcher[] {
  try {
    const watcher = watch(folder, { persistent: false }, (_, name) => onEvent(name ?? ''));
    return [watcher.on('error', () => watcher.close())];
  } catch {
    return [];
  }
}
