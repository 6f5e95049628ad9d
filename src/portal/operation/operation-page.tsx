import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Operation } from '../../openapi/model/model-types.js';
import { OperationChanges } from '../changes/operation-changes.js';
import { LinkedField } from '../fields/linked-field.js';
import type { Service } from '../hub/documents.js';
import { callHub } from '../hub/hub-client.js';
import { keepOpen } from '../shell/open-operations.js';
import { useTitle } from '../shell/use-title.js';
import { strings } from '../state/language.js';
import { OperationUsage, WithFindings } from '../traffic/operation-usage.js';
import { CopyButton } from '../ui/buttons.js';
import { Icon } from '../ui/icon.js';
import { Markdown } from '../ui/markdown.js';
import { Method, PathText } from '../ui/method.js';
import { onDemand } from '../ui/on-demand.js';
import { OutsideLink } from '../ui/outside-link.js';
import { AddressCard } from './address-card.js';
import { Reference, tablesOf } from './reference.js';
import './operation.css';

const t = strings({
  deprecated: ['Deprecated', '已弃用'],
  author: [(name: string) => `By ${name}`, (name) => `作者：${name}`],
  markdown: ['Copy as Markdown', '复制为 Markdown'],
  tryIt: ['Try it', '调试'],
  webhook: ['Webhook', 'Webhook'],
  calledByService: ['The service makes this request to you.', '此请求由服务向你发起。'],
});

const TryPanel = onDemand(async () => (await import('../try/try-panel.js')).TryPanel);
TryPanel.preload();

interface HeadingProps {
  operation: Operation;
  section: string;
  marks?: ComponentChildren;
  /** The address. */
  children: ComponentChildren;
}

function Heading({ operation, section, marks, children }: HeadingProps): VNode {
  const { summary, operationId, path, description, deprecated, author, externalDocs } = operation;
  const title = summary ?? operationId ?? path;
  useTitle(title);
  return (
    <div class="operation-head">
      <div>
        {section && <p class="eyebrow">{section}</p>}
        <h1 class={title.length > 60 ? 'long' : undefined}>{title}</h1>
        <div class="row operation-marks">
          {operationId && operationId !== title && <code>{operationId}</code>}
          {author && <span>{t.author(author)}</span>}
          {deprecated && <span class="badge warning">{t.deprecated}</span>}
          {marks}
        </div>
      </div>
      {children}
      {description !== title && <Markdown text={description} />}
      {externalDocs && <OutsideLink url={externalDocs.url} text={externalDocs.description} />}
    </div>
  );
}

async function markdownOf({ id }: Service, { key }: Operation): Promise<string> {
  return (
    await callHub(`_gatefold/operation.md?${new URLSearchParams({ service: id, operation: key })}`)
  ).text();
}

export function OperationPage({ service, operation }: { service: Service; operation: Operation }): VNode {
  const panel = useRef<HTMLElement>(null);
  useLayoutEffect(() => keepOpen(service.id, operation), [operation]);
  const titleOf = (name: string): string =>
    service.model.tags.find((tag) => tag.name === name)?.title ?? name;
  const marks = (
    <span class="row operation-actions">
      <CopyButton isLabelled label={t.markdown} text={() => markdownOf(service, operation)} />
      <button type="button" class="button to-panel" onClick={() => panel.current?.scrollIntoView()}>
        <Icon name="send" />
        {t.tryIt}
      </button>
    </span>
  );
  return (
    <div class="operation">
      <article class="reference">
        <Heading operation={operation} section={operation.tags.map(titleOf).join(' · ')} marks={marks}>
          <AddressCard operation={operation} />
          <OperationChanges operation={operation} />
          <OperationUsage serviceId={service.id} operationKey={operation.key} />
        </Heading>
        <LinkedField model={service.model} tables={() => tablesOf(operation)}>
          <WithFindings serviceId={service.id} operationKey={operation.key}>
            <Reference operation={operation} />
          </WithFindings>
        </LinkedField>
      </article>
      <section ref={panel} class="operation-panel" aria-label={t.tryIt}>
        <TryPanel service={service} operation={operation} />
      </section>
    </div>
  );
}

export function WebhookPage({ service, operation }: { service: Service; operation: Operation }): VNode {
  return (
    <article class="page reference">
      <Heading operation={operation} section={t.webhook}>
        <div class="card address">
          <div class="address-line">
            <Method name={operation.method} />
            <PathText path={operation.path} />
          </div>
          <p class="journey">{t.calledByService}</p>
        </div>
        <OperationChanges operation={operation} />
      </Heading>
      <LinkedField model={service.model} tables={() => tablesOf(operation, true)}>
        <Reference operation={operation} isEvent />
      </LinkedField>
    </article>
  );
}
