import type { VNode } from 'preact';
import type { Service } from '../gateway/documents.js';
import { durationText } from '../reply/measures.js';
import { useTitle } from '../shell/use-title.js';
import { strings } from '../state/language.js';
import { operationLink } from '../state/place.js';
import { storageFailed, type Stored } from '../state/stored.js';
import { sessionOf } from '../try/session.js';
import { Age } from '../ui/age.js';
import { IconButton } from '../ui/buttons.js';
import { Checkbox } from '../ui/controls.js';
import { Method, statusTone } from '../ui/method.js';
import { Notice } from '../ui/states.js';
import { savedRequests, sentRequests, type KeptRequest } from './kept-requests.js';
import './requests.css';

const t = strings({
  title: ['Requests', '请求'],
  saved: ['Saved', '已保存'],
  noneSaved: [
    'Nothing is saved yet. The bookmark above an operation’s form saves it here.',
    '还没有保存的请求。点击接口表单上方的书签即可保存。',
  ],
  history: ['History', '历史记录'],
  noneSent: ['Requests appear here once you have tried them.', '调试过的请求会显示在这里。'],
  keep: ['Keep after this tab closes', '关闭标签页后仍保留'],
  clear: ['Clear', '清空'],
  remove: ['Delete', '删除'],
  noReply: ['No reply', '没有响应'],
  gone: ['No longer in the document', '文档中已无此接口'],
  unsaved: [
    'The browser refuses to store anything more. Delete some requests to make room.',
    '浏览器拒绝继续存储，请删除一些请求以腾出空间。',
  ],
});

function RequestList({
  service,
  list,
  empty,
}: {
  service: Service;
  list: Stored<KeptRequest[]>;
  empty: string;
}): VNode {
  const requests = list.value.filter((request) => request.service === service.id);
  if (requests.length === 0) return <p class="no-requests muted">{empty}</p>;
  return (
    <ul class="kept-requests">
      {requests.map((request) => {
        const { key, method, url, name, status, millis, time, draft } = request;
        const operation = service.model.operations.find((each) => each.key === key);
        return (
          <li key={`${time} ${key}`}>
            <a href={operationLink(service.id, key)} onClick={() => sessionOf(service.id, key).load(draft)}>
              <Method name={method} bare />
              <span>
                <span class="clipped">{name || (operation?.summary ?? key)}</span>
                <code class="clipped muted">{url}</code>
              </span>
              {!operation && <span class="badge warning">{t.gone}</span>}
              {millis !== undefined && (
                <>
                  <span class={`badge ${statusTone(status ?? '')}`}>{status ?? t.noReply}</span>
                  <small class="muted">{durationText(millis)}</small>
                </>
              )}
              <small class="muted">
                <Age time={time} />
              </small>
            </a>
            <IconButton
              icon="close"
              label={t.remove}
              onClick={() => (list.value = list.value.filter((other) => other !== request))}
            />
          </li>
        );
      })}
    </ul>
  );
}

export function RequestsPage({ service }: { service: Service }): VNode {
  useTitle(t.title);
  const others = sentRequests.value.filter((request) => request.service !== service.id);
  return (
    <div class="page">
      <h1>{t.title}</h1>
      {storageFailed.value && <Notice tone="warning">{t.unsaved}</Notice>}
      <section aria-label={t.saved}>
        <div class="section-head">
          <h2>{t.saved}</h2>
        </div>
        <RequestList service={service} list={savedRequests} empty={t.noneSaved} />
      </section>
      <section aria-label={t.history}>
        <div class="section-head">
          <h2 class="spacer">{t.history}</h2>
          <Checkbox
            label={t.keep}
            value={sentRequests.isKept}
            onChange={(keep) => (sentRequests.isKept = keep)}
          />
          {others.length < sentRequests.value.length && (
            <button type="button" class="text-button" onClick={() => (sentRequests.value = others)}>
              {t.clear}
            </button>
          )}
        </div>
        <RequestList service={service} list={sentRequests} empty={t.noneSent} />
      </section>
    </div>
  );
}
