import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Operation } from '../../openapi/model/model-types.js';
import { inView } from '../hub/address.js';
import { currentService, type Service } from '../hub/documents.js';
import { entryOf } from '../hub/services.js';
import { siteTitle } from '../state/branding.js';
import { strings } from '../state/language.js';
import { go, linkTo, operationLink, place } from '../state/place.js';
import { stored } from '../state/stored.js';
import { IconButton } from '../ui/buttons.js';
import { Method } from '../ui/method.js';
import { tabTitle } from './tab-titles.js';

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

export const openOperations = stored<OpenOperation[]>(inView('open-operations'), [], 'tab');

function isCurrent({ service, key }: OpenOperation): boolean {
  return service === place.value.service && place.value.view === 'operation' && key === place.value.item;
}

const tabOf = (service: string, { key, method, path, summary }: Operation): OpenOperation => ({
  service,
  key,
  method,
  path,
  title: summary ?? path,
});

export function keepOpen(service: string, operation: Operation): void {
  const open = openOperations.value;
  if (open.some((other) => other.service === service && other.key === operation.key)) return;
  openOperations.value = [...open, tabOf(service, operation)].slice(-mostOpen);
}

/** Gives a service's tabs the id and the titles that it has now. */
function rename({ id, model }: Service): void {
  const open = openOperations.value;
  const renamed = open.map((tab) => {
    const operation = entryOf(tab.service)?.id === id && model.operations.find(({ key }) => key === tab.key);
    return operation ? tabOf(id, operation) : tab;
  });
  const distinct = [...new Map(renamed.map((tab) => [operationLink(tab.service, tab.key), tab])).values()];
  if (JSON.stringify(distinct) !== JSON.stringify(open)) openOperations.value = distinct;
}

currentService.subscribe((service) => service && rename(service));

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
      <nav
        ref={strip}
        class="open-operations"
        aria-label={t.label}
        onWheel={({ currentTarget, deltaY }) => currentTarget.scrollBy(deltaY, 0)}
      >
        {open.length === 0 && (
          <a class="narrow-only site-title" href={linkTo({})}>
            <span class="clipped">{siteTitle}</span>
          </a>
        )}
        {open.map((tab) => (
          <div
            key={operationLink(tab.service, tab.key)}
            class={tab === current ? 'current' : undefined}
            data-path={tab.title === tab.path || undefined}
          >
            <a
              href={operationLink(tab.service, tab.key)}
              title={`${entryOf(tab.service)?.name ?? tab.service} · ${tab.key}`}
              aria-current={tab === current ? 'page' : undefined}
            >
              <Method name={tab.method} bare />
              <span class="clipped">{tabTitle(tab, open)}</span>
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
