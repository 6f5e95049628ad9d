import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { strings } from '../state/language.js';
import { useRequest } from '../try/request-context.js';
import { Checkbox, TextField } from '../ui/controls.js';
import { FormDialog } from '../ui/form-dialog.js';
import { Notice } from '../ui/states.js';
import { keptRequest, savedRequests } from './kept-requests.js';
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

export function SaveDialog({ onClose }: { onClose: () => void }): VNode {
  const { service, form, session } = useRequest();
  const draft = session.draft.value;
  const { key, summary } = form.operation;
  const [name, setName] = useState(summary ?? key);
  const [keepsSecrets, setKeepsSecrets] = useState(false);
  const safe = withoutSecrets(draft, form, service.model);
  const hasSecrets =
    JSON.stringify([safe.values, safe.extras]) !== JSON.stringify([draft.values, draft.extras]);
  const kept = keptRequest(service, form, keepsSecrets ? draft : safe);
  const omitted = kept.draft.omitted!.map((each) => each.name);
  const namesake = savedRequests.value.find(
    (each) => each.service === service.id && each.key === key && each.name === name,
  );

  function save(): void {
    const others = savedRequests.value.filter((each) => each !== namesake);
    savedRequests.value = [{ ...kept, time: Date.now(), name }, ...others];
  }

  return (
    <FormDialog title={t.title} action={namesake ? t.replace : t.save} onSubmit={save} onClose={onClose}>
      <TextField label={t.name} value={name} onChange={setName} />
      {omitted.length > 0 && <Notice tone="info">{t.omitted(omitted.join(', '))}</Notice>}
      {hasSecrets && <Checkbox label={t.keep} value={keepsSecrets} onChange={setKeepsSecrets} />}
      <small class="muted">{t.note}</small>
    </FormDialog>
  );
}
