import type { VNode } from 'preact';

/** A relative address is left out too: it was written for the service's own site, not for this page. */
export const isSafeLink = (url: string): boolean => /^(https?:\/\/|mailto:)/i.test(url);

/** A link whose address comes from a document. One that is not safe to follow stays text. */
export function OutsideLink({ url = '', text = url }: { url?: string; text?: string }): VNode {
  if (!isSafeLink(url)) return <span>{text}</span>;
  return (
    <a class="link" href={url} target="_blank" rel="noopener noreferrer">
      {text}
    </a>
  );
}
