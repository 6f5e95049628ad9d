import type { VNode } from 'preact';

const shortNames = new Map([
  ['DELETE', 'DEL'],
  ['OPTIONS', 'OPT'],
]);

/** An HTTP method in its colour: a badge, or bare and short for lists. */
export function Method({ name, bare }: { name: string; bare?: boolean }): VNode {
  const method = name.toUpperCase();
  return (
    <span class={bare ? 'method' : 'method badge'} data-method={method}>
      {(bare && shortNames.get(method)) || method}
    </span>
  );
}

/** A path whose variables stand out, and which breaks at its slashes. */
export function PathText({ path }: { path: string }): VNode {
  const parts = path.split(/(\{[^{}]*\})|(?<![:/])(?=\/)/).filter(Boolean);
  return (
    <code class="path">
      {parts.flatMap((part) => (part.startsWith('{') ? <var>{part}</var> : [<wbr />, part]))}
    </code>
  );
}

export function statusTone(status: number | string): string {
  return ['info', 'success', 'info', 'warning', 'danger'][Number(String(status)[0]) - 1] ?? '';
}
