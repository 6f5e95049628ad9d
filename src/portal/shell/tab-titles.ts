interface Tab {
  method: string;
  path: string;
  /** The operation's summary, or else its path. */
  title: string;
}

const longestWhole = 24;

/** A path's last fixed segment, with the variables that follow it. */
export const tailOf = (path: string): string => /\/[^/{][^/]*(\/\{[^/]*)*\/?$/.exec(path)?.[0] ?? path;

/** Long paths are alike at their start, so a tab shows the end, after the segments that tell it from similar tabs. */
export function tabTitle(tab: Tab, all: Tab[]): string {
  const { method, path, title } = tab;
  if (title !== path || path.length <= longestWhole) return title;
  const tail = tailOf(path);
  const segments = path.slice(0, -tail.length).split('/');
  const telling = all
    .filter((other) => other.method === method && tailOf(other.path) === tail)
    .map((other) => segments.find((segment) => !other.path.split('/').includes(segment)));
  return [...segments.filter((segment) => telling.includes(segment)), `…${tail}`].join('/');
}
