import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { onDemand } from './on-demand.js';
import './markdown.css';

interface TextProps {
  text: string;
}

/** Most descriptions are one plain sentence, and need no parser. */
const mayHoldMarkup = /[\n*`<[|~\\]|&#?\w+;|\b_|:\/\/|^\s*([#>+-]|\d+[.)]\s)/;

function Plain({ text }: TextProps): VNode {
  return <div class="markdown plain">{text}</div>;
}

const Formatted = onDemand<TextProps>(
  async () => {
    const { renderMarkdown } = await import('./render-markdown.js');
    return function Formatted({ text }) {
      const element = useRef<HTMLDivElement>(null);
      useLayoutEffect(() => element.current!.replaceChildren(renderMarkdown(text)), [text]);
      return <div ref={element} class="markdown" />;
    };
  },
  Plain,
  Plain,
);

/** Untrusted Markdown, which may hold HTML. */
export function Markdown({ text }: Partial<TextProps>): VNode | null {
  if (!text) return null;
  return mayHoldMarkup.test(text) ? <Formatted text={text} /> : <Plain text={text} />;
}
