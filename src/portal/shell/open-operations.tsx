import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Operation } from '../../openapi/model/model-types.js';
import { entryOf } from '../gateway/services.js';
import { strings } from '../state/language.js';
import { go, operationLink, place } from '../state/place.js';
import { stored } from '../state/stored.js';
import { IconButton } from '../ui/buttons.js';
import { Method } from '../ui/method.js';

const t = strings({
  label: ['Open tabs', '已打开的标签页'],
  close: ['Close tab', '关闭标签页'],
  closeOthers: ['Close others', '关闭其他'],
});

interface OpenOperation {
  service: string;
  key: string;
  method: string;
  path: string;
  title: string;
}

const mostOpen = 20;

export const openOperations = stored<OpenOperation[]>('open-operations', [], 'tab');

function isCurrent({ service, key }: OpenOperation): boolean {
  return service === place.value.service && place.value.view === 'operation' && key === place.value.item;
}

export function keepOpen(service: string, { key, method, path, summary }: Operation): void {
  const open = openOperations.value;
  if (open.some((other) => other.service === service && other.key === key)) return;
  openOperations.value = [...open, { service, key, method, path, title: summary ?? path }].slice(-mostOpen);
}

function close(closing: OpenOperation): void {
  const index = openOperations.value.indexOf(closing);
  const rest = openOperations.value.toSpliced(index, 1);
  const next = rest[index] ?? rest.at(-1);
  openOperations.value = rest;
  if (!isCurrent(closing)) return;
  go(next ? { service: next.service, view: 'operation', item: next.key } : { service: closing.service });
}

export function OpenOperations(): VNode {
  const open = openOperations.value;
  const current = open.find(isCurrent);
  const strip = useRef<HTMLElement>(null);
  useEffect(() => {
    strip.current?.querySelector('.current')?.scrollIntoView({ inline: 'nearest', block: 'nearest' });
  }, [current]);
  return (
    <>
      <nav ref={strip} class="open-operations" aria-label={t.label}>
        {open.map((tab) => (
          <div key={operationLink(tab.service, tab.key)} class={tab === current ? 'current' : undefined}>
            <a
              href={operationLink(tab.service, tab.key)}
              title={`${entryOf(tab.service)?.name ?? tab.service} · ${tab.key}`}
              aria-current={tab === current ? 'page' : undefined}
            >
              <Method name={tab.method} bare />
              <span class="clipped">{tab.title}</span>
            </a>
            <IconButton icon="close" label={t.close} onClick={() => close(tab)} />
          </div>
        ))}
      </nav>
      {open.length > 3 && (
        <button
          type="button"
          class="text-button wide-only"
          onClick={() => (openOperations.value = open.filter(isCurrent))}
        >
          {t.closeOthers}
        </button>
      )}
    </>
  );
}
