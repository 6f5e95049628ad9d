import type { ComponentChildren, VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { CopyButton } from './buttons.js';
import './code.css';

const tokens = new RegExp(
  [
    String.raw`(?<comment>/\*\*[^]*?\*/|(?<=^\s*)//.*)`,
    String.raw`(?<key>"(?:[^"\\\n]|\\.)*"(?=\??:)|(?<=^ +)[\p{L}_$][\p{L}\d_$]*(?=\??: ))`,
    String.raw`(?<string>"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')`,
    String.raw`(?<number>(?<![\w.])-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?\b)`,
    String.raw`(?<literal>\b(?:true|false|null|export|interface|type|const|await|import|new|var)\b)`,
  ].join('|'),
  'gmu',
);

/** Each token is an element, and some thousands of them are as many as a page renders at once. */
const mostColoured = 50_000;

function coloured(text: string): ComponentChildren[] {
  const parts: ComponentChildren[] = [];
  let end = 0;
  for (const { 0: token, index, groups } of text.slice(0, mostColoured).matchAll(tokens)) {
    const kind = Object.keys(groups!).find((name) => groups![name] !== undefined);
    parts.push(text.slice(end, index), <span class={`token-${kind}`}>{token}</span>);
    end = index + token.length;
  }
  return [...parts, text.slice(end)];
}

interface CodeProps {
  text: string;
  label: string;
  /** For text that is neither JSON nor a language of the C family. */
  plain?: boolean;
}

export function Code({ text, label, plain }: CodeProps): VNode {
  const content = useMemo(() => (plain ? text : coloured(text)), [text, plain]);
  return (
    <pre class="code" role="group" aria-label={label} tabIndex={0}>
      {content}
    </pre>
  );
}

export function Copyable({ text, label, plain }: CodeProps): VNode {
  return (
    <div class="card copyable">
      <Code text={text} label={label} plain={plain} />
      <CopyButton text={() => text} />
    </div>
  );
}
