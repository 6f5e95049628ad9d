import type { VNode } from 'preact';
import { strings } from '../state/language.js';
import { Icon } from '../ui/icon.js';
import { Method } from '../ui/method.js';
import type { Result } from './results.js';

const t = strings({
  webhook: ['Webhook', 'Webhook'],
  model: ['Model', '模型'],
  page: ['Page', '页面'],
});

const icons = { model: 'box', page: 'page', service: 'book' } as const;

function Marked({ text, words }: { text: string; words: string[] }): VNode {
  const pattern = words.map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|');
  const parts = pattern ? text.split(new RegExp(`(${pattern})`, 'i')) : [text];
  return <>{parts.map((part, index) => (index % 2 ? <mark>{part}</mark> : part))}</>;
}

/** What a result is, and where it has the words if its title and path lack them. */
export function ResultText({ result, words }: { result: Result; words: string[] }): VNode {
  const { kind, title, owner, method, path, deprecated, field, excerpt } = result;
  const label = kind === 'webhook' || kind === 'model' || kind === 'page' ? t[kind] : undefined;
  return (
    <>
      {method ? <Method name={method} bare /> : <Icon name={icons[kind as keyof typeof icons]} />}
      <span class="result-text">
        <span class={`${title === path ? 'result-path' : 'clipped'} ${deprecated ? 'deprecated' : ''}`}>
          <Marked text={title} words={words} />
        </span>
        {path && path !== title && (
          <code class="result-path">
            <Marked text={path} words={words} />
          </code>
        )}
        {(label ?? field ?? excerpt) && (
          <small class="found-in clipped">
            {label && <span>{label}</span>}
            {field && (
              <code>
                <Marked text={field} words={words} />
              </code>
            )}
            {excerpt && <Marked text={excerpt} words={words} />}
          </small>
        )}
      </span>
      {owner && <span class="badge clipped">{owner}</span>}
    </>
  );
}
