import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Operation } from '../../openapi/model/model-types.js';
import { AccessLine } from '../auth/access-line.js';
import { standingValues } from '../auth/vault.js';
import { gatewayUrl } from '../gateway/address.js';
import type { Service } from '../gateway/documents.js';
import { ReplyCard } from '../reply/reply-card.js';
import { SaveDialog } from '../requests/save-dialog.js';
import { snippetWriters } from '../snippets/snippets.js';
import { strings } from '../state/language.js';
import { CopyButton, IconButton } from '../ui/buttons.js';
import { Code } from '../ui/code.js';
import { Icon } from '../ui/icon.js';
import { Notice } from '../ui/states.js';
import { Tabs } from '../ui/tabs.js';
import { RequestForm } from './request-form.js';
import { RequestSummary } from './request-summary.js';
import { buildRequest } from './request/build-request.js';
import { emptyDraft } from './request/draft.js';
import { formOf } from './request/form.js';
import { sessionOf } from './session.js';
import './try.css';

const t = strings({
  views: ['Request as', '请求形式'],
  request: ['Request', '请求'],
  copy: [(name: string) => `Copy as ${name}`, (name) => `复制为 ${name}`],
  save: ['Save this request', '保存此请求'],
  reset: ['Reset', '重置'],
  send: ['Send', '发送'],
  missing: [(names: string) => `Required, but empty: ${names}`, (names) => `必填项为空：${names}`],
  anyway: ['Send anyway', '仍然发送'],
});

export function TryPanel({ service, operation }: { service: Service; operation: Operation }): VNode {
  const session = sessionOf(service.id, operation.key);
  const form = useMemo(() => formOf(operation), [operation]);
  const [language, setLanguage] = useState<string>();
  const [isWarned, setWarned] = useState(false);
  const [isSaving, setSaving] = useState(false);
  const standing = standingValues(service, operation);
  const built = buildRequest(form, session.draft.value, session.files.value, standing);
  const missing = isWarned ? built.missing : [];
  const snippet = (): string =>
    snippetWriters.get(language ?? 'curl')!(built.request, gatewayUrl(built.request.url));

  function submit(event: Event): void {
    event.preventDefault();
    setWarned(built.missing.length > 0);
    if (built.missing.length === 0) void session.send(service, form);
  }

  function sendAnyway(): void {
    setWarned(false);
    void session.send(service, form);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) submit(event);
  }

  const tabs = [
    { id: undefined, label: t.request },
    ...[...snippetWriters.keys()].map((id) => ({ id, label: id })),
  ];
  return (
    <div class="try stack">
      <form class="card" aria-label={t.request} noValidate onSubmit={submit} onKeyDown={onKeyDown}>
        <div class="card-head">
          <Tabs<string | undefined> label={t.views} tabs={tabs} current={language} onSelect={setLanguage} />
          <span class="spacer" />
          <CopyButton text={snippet} label={t.copy(language ?? 'curl')} />
          <IconButton icon="bookmark" label={t.save} onClick={() => setSaving(true)} />
          <IconButton icon="reset" label={t.reset} onClick={() => session.load(emptyDraft)} />
        </div>
        {language ? (
          <Code text={snippet()} label={language} />
        ) : (
          <>
            <RequestForm form={form} session={session} missing={missing} />
            <RequestSummary built={built} operation={operation} standing={standing} />
          </>
        )}
        <div class="try-foot">
          {missing.length > 0 && (
            <Notice tone="warning">
              <p>{t.missing(missing.map(({ label }) => label).join(', '))}</p>
              <button type="button" class="text-button" onClick={sendAnyway}>
                {t.anyway}
              </button>
            </Notice>
          )}
          <AccessLine service={service} operation={operation} request={built.request} />
          <button type="submit" class="button primary">
            <Icon name="send" />
            {t.send}
          </button>
        </div>
      </form>
      <ReplyCard
        service={service}
        operation={operation}
        outcome={session.outcome}
        onStop={() => session.stop()}
        onRelay={() => void session.send(service, form, { byRelay: true })}
      />
      {isSaving && (
        <SaveDialog
          service={service}
          form={form}
          draft={session.draft.value}
          onClose={() => setSaving(false)}
        />
      )}
    </div>
  );
}
