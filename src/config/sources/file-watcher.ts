import { fingerprint } from './config-files.js';

const pollInterval = 500;
/** How long files must stay as they are, so that one is not read while it is being written. */
const settleTime = 50;

/**
 * Calls `onChange` once, when a path no longer has its fingerprint, and gives a function that stops watching.
 * It polls, because `fs.watch` sees no swapped link further up, no folder that did not exist at first, and
 * nothing on many network and container mounts.
 */
export function watchFiles(fingerprints: ReadonlyMap<string, string>, onChange: () => void): () => void {
  const paths = [...fingerprints.keys()];
  const loaded = [...fingerprints.values()].join();
  let previous = loaded;
  let timer = setTimeout(check).unref();

  function check(): void {
    const current = paths.map(fingerprint).join();
    if (current !== loaded && current === previous) return onChange();
    previous = current;
    timer = setTimeout(check, current === loaded ? pollInterval : settleTime).unref();
  }

  return () => clearTimeout(timer);
}
