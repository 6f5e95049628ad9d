import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Service } from '../hub/documents.js';
import { environmentName } from '../hub/gateways.js';
import { strings } from '../state/language.js';
import type { Pair } from '../try/request/api-request.js';
import { buildRequest } from '../try/request/build-request.js';
import type { Form } from '../try/request/form.js';
import type { Session } from '../try/session.js';
import { Checkbox, TextField } from '../ui/controls.js';
import { Dialog } from '../ui/dialog.js';
import { Notice } from '../ui/states.js';
import { keptDraft } from './kept-draft.js';
import { savedRequests } from './kept-requests.js';
import { withoutSecrets } from './without-secrets.js';

const t = strings({
  title: ['Save this request', '保存此请求'],
  name: ['Name', '名称'],
  note: [
    'It stays in this browser, under Requests. Files and credentials are not saved with it.',
    '请求保存在此浏览器的“请求”页中，不含文件和认证信息。',
  ],
  omitted: [
    (names: string) => `Left out, and asked for when the request is opened: ${names}`,
    (names) => `以下内容不会保存，打开请求时需重新填写：${names}`,
  ],
  keep: ['Also keep the passwords, tokens and cookies typed in it', '同时保存其中填写的密码、令牌和 Cookie'],
  save: ['Save', '保存'],
  replace: ['Replace', '替换'],
});

interface SaveDialogProps {
  service: Service;
  form: Form;
  session: Session;
  standing: Pair[];
  onClose: () => void;
}

export function SaveDialog({ service, form, session, standing, onClose }: SaveDialogProps): VNode {
  const { key, summary } = form.operation;
  const [name, setName] = useState(summary ?? key);
  const [keepsSecrets, setKeepsSecrets] = useState(false);
  const draft = session.draft.value;
  const safe = withoutSecrets(draft, form, service.model);
  const hasSecrets =
    JSON.stringify([safe.values, safe.extras]) !== JSON.stringify([draft.values, draft.extras]);
  const kept = keptDraft(form, keepsSecrets ? draft : safe, session.files.value, standing);
  const omitted = kept.omitted!.map((each) => each.name);
  const namesake = savedRequests.value.find(
    (each) => each.service === service.id && each.key === key && each.name === name,
  );

  function save(event: Event): void {
    event.preventDefault();
    const { method, url } = buildRequest(form, kept).request;
    const others = savedRequests.value.filter((each) => each !== namesake);
    savedRequests.value = [
      {
        service: service.id,
        key,
        environment: environmentName.value,
        method,
        url,
        draft: kept,
        time: Date.now(),
        name,
      },
      ...others,
    ];
    onClose();
  }

  const footer = (
    <button type="button" class="button primary" onClick={save}>
      {namesake ? t.replace : t.save}
    </button>
  );
  return (
    <Dialog title={t.title} onClose={onClose} footer={footer}>
      <form class="stack" onSubmit={save}>
        <TextField label={t.name} value={name} onChange={setName} />
        {omitted.length > 0 && <Notice tone="info">{t.omitted(omitted.join(', '))}</Notice>}
        {hasSecrets && <Checkbox label={t.keep} value={keepsSecrets} onChange={setKeepsSecrets} />}
        <small class="muted">{t.note}</small>
      </form>
    </Dialog>
  );
}
