import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { strings } from '../state/language.js';
import { go, linkTo } from '../state/place.js';
import { Modal } from '../ui/dialog.js';
import { Icon } from '../ui/icon.js';
import { Method } from '../ui/method.js';
import { Empty, Failure } from '../ui/states.js';
import { useLoaded } from '../ui/use-loaded.js';
import { findResults, suggestions, wordsOf, type Result } from './results.js';
import './search.css';

const t = strings({
  search: ['Search', '搜索'],
  placeholder: ['Search all services by path, summary or field', '按路径、摘要或字段搜索全部服务'],
  results: ['Results', '搜索结果'],
  open: ['Open tabs', '已打开'],
  services: ['Services', '服务'],
  operations: ['Operations', '接口'],
  models: ['Models', '模型'],
  path: ['in the path', '匹配路径'],
  summary: ['in the summary', '匹配摘要'],
  tag: ['in a tag', '匹配标签'],
  parameter: ['in a parameter', '匹配参数'],
  field: ['in a field', '匹配字段'],
  description: ['in the description', '匹配描述'],
  nothing: [(query: string) => `Nothing matches “${query}”`, (query) => `没有找到“${query}”`],
  move: ['Move', '选择'],
  choose: ['Open', '打开'],
  close: ['Close', '关闭'],
});

const steps = new Map([
  ['ArrowDown', 1],
  ['ArrowUp', -1],
]);

function Marked({ text, words }: { text: string; words: string[] }): VNode {
  const pattern = words.map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|');
  const parts = pattern ? text.split(new RegExp(`(${pattern})`, 'i')) : [text];
  return <>{parts.map((part, index) => (index % 2 ? <mark>{part}</mark> : part))}</>;
}

function ResultText({ result, words }: { result: Result; words: string[] }): VNode {
  const { kind, title, owner, method, path, deprecated, foundIn } = result;
  return (
    <>
      {method ? <Method name={method} bare /> : <Icon name={kind === 'models' ? 'box' : 'book'} />}
      <span class="result-text">
        <span class={deprecated ? 'clipped deprecated' : 'clipped'}>
          <Marked text={title} words={words} />
        </span>
        {path && path !== title && (
          <code class="clipped">
            <Marked text={path} words={words} />
          </code>
        )}
      </span>
      {foundIn && <span class="found-in">{t[foundIn]}</span>}
      {owner && <span class="badge clipped">{owner}</span>}
    </>
  );
}

export function SearchDialog({ onClose }: { onClose: () => void }): VNode {
  const [query, setQuery] = useState('');
  const [active, setActive] = useState(0);
  const [isChoosing, setChoosing] = useState(false);
  const { value, error, retry } = useLoaded(query, (signal) => findResults(query, signal));
  // The last results stay while the next are on their way, so that the list does not flicker.
  const last = useRef(suggestions());
  const results = error ? [] : (last.current = value ?? last.current);
  const list = useRef<HTMLDivElement>(null);

  useLayoutEffect(() => {
    list.current?.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' });
  }, [active, results]);
  // Enter may come before the results do, and is meant for them.
  useLayoutEffect(() => {
    const chosen = isChoosing && value?.[active];
    if (!chosen) return;
    go(chosen.to);
    onClose();
  }, [isChoosing, value]);

  function onKeyDown(event: KeyboardEvent): void {
    // An input method uses the same keys to pick a word.
    if (event.isComposing) return;
    const step = steps.get(event.key);
    if (step && results.length > 0) setActive((active + step + results.length) % results.length);
    else if (event.key === 'Enter') setChoosing(true);
    else return;
    event.preventDefault();
  }

  function onInput(text: string): void {
    setQuery(text);
    setActive(0);
    setChoosing(false);
  }

  return (
    <Modal class="search" title={t.search} onClose={onClose}>
      <div class="search-input">
        <Icon name="search" />
        <input
          role="combobox"
          aria-label={t.search}
          aria-controls="results"
          aria-expanded={results.length > 0}
          aria-activedescendant={results[active] && `result-${active}`}
          placeholder={t.placeholder}
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
          value={query}
          onInput={(event) => onInput(event.currentTarget.value)}
          onKeyDown={onKeyDown}
        />
      </div>
      {error && <Failure message={error} retry={retry} />}
      {!error && query && results.length === 0 && <Empty icon="search" title={t.nothing(query)} />}
      <div ref={list} id="results" role="listbox" aria-label={t.results} hidden={results.length === 0}>
        {results.map((result, index) => (
          <>
            {result.kind !== results[index - 1]?.kind && <p aria-hidden="true">{t[result.kind]}</p>}
            <a
              id={`result-${index}`}
              role="option"
              aria-selected={index === active}
              tabIndex={-1}
              href={linkTo(result.to)}
              onClick={onClose}
              onPointerMove={() => setActive(index)}
            >
              <ResultText result={result} words={wordsOf(query)} />
            </a>
          </>
        ))}
      </div>
      <div class="search-keys" aria-hidden="true">
        <kbd>↑</kbd>
        <kbd>↓</kbd> <span>{t.move}</span>
        <kbd>↵</kbd> <span>{t.choose}</span>
        <kbd>Esc</kbd> <span>{t.close}</span>
      </div>
    </Modal>
  );
}
