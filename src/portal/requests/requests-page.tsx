import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Service } from '../hub/documents.js';
import { entryOf } from '../hub/services.js';
import { durationText } from '../reply/measures.js';
import { useTitle } from '../shell/use-title.js';
import { strings } from '../state/language.js';
import { linkTo, place } from '../state/place.js';
import { storageFailed, type Stored } from '../state/stored.js';
import { formOf } from '../try/request/form.js';
import { openOmissions } from '../try/request/omissions.js';
import { Age } from '../ui/age.js';
import { IconButton, TextButton } from '../ui/buttons.js';
import { Checkbox } from '../ui/controls.js';
import { Method, statusTone } from '../ui/method.js';
import { Notice } from '../ui/states.js';
import { savedRequests, sentRequests, type KeptRequest } from './kept-requests.js';
import { Replay, replayedDraft } from './replay.js';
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
  removed: [(name: string) => `Deleted: ${name}`, (name) => `已删除：${name}`],
  undo: ['Undo', '撤销'],
  noReply: ['No reply', '没有响应'],
  asks: [(names: string) => `Asks for ${names}`, (names) => `需填写 ${names}`],
  mock: ['Mock', 'Mock'],
  gone: ['Not in the document', '文档中没有此接口'],
  unsaved: [
    'The browser refuses to store anything more. Delete some requests to make room.',
    '浏览器拒绝继续存储，请删除一些请求以腾出空间。',
  ],
});

const isOf = (service: Service, request: KeptRequest): boolean => entryOf(request.service)?.id === service.id;

function RequestLink({ service, request }: { service: Service; request: KeptRequest }): VNode {
  const { key, method, name, environment, status, millis, time } = request;
  const operation = service.model.operations.find((each) => each.key === key);
  const omitted = useMemo(() => {
    const form = name !== undefined && operation && formOf(operation);
    return form ? openOmissions(form, replayedDraft(request, form, service), {}) : [];
  }, [request, operation]);
  // With a value left out of it, the address would be another resource's.
  const isPartial = operation && omitted.some(({ id }) => /^(path|query):/.test(id));
  return (
    <a href={linkTo({ service: service.id, view: 'requests', item: String(time) })}>
      <Method name={method} bare />
      <span>
        <span class="clipped">{name || (operation?.summary ?? key)}</span>
        <code class="clipped muted">{isPartial ? operation.basePath + operation.path : request.url}</code>
        {omitted.length > 0 && (
          <small class="clipped muted">{t.asks(omitted.map((each) => each.name).join(', '))}</small>
        )}
      </span>
      {request.isMock && <span class="badge">{t.mock}</span>}
      {environment && !request.isMock && <span class="badge warning clipped">{environment}</span>}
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
  );
}

interface RequestListProps {
  service: Service;
  list: Stored<KeptRequest[]>;
  empty: string;
}

function RequestList({ service, list, empty }: RequestListProps): VNode {
  const requests = list.value.filter((request) => isOf(service, request));
  const [deleted, setDeleted] = useState<KeptRequest[]>([]);
  const [last] = deleted;
  function remove(request: KeptRequest): void {
    list.value = list.value.filter((other) => other !== request);
    setDeleted([request, ...deleted]);
  }
  function undo(): void {
    list.value = [...list.value, last!].sort((a, b) => b.time - a.time);
    setDeleted(deleted.slice(1));
  }
  return (
    <ul class="kept-requests">
      {requests.length === 0 && <li class="no-requests muted">{empty}</li>}
      {requests.map((request) => (
        <li key={`${request.time} ${request.key}`}>
          <RequestLink service={service} request={request} />
          <IconButton icon="close" label={t.remove} onClick={() => remove(request)} />
        </li>
      ))}
      {last && (
        <li class="no-requests muted">
          <span role="status">{t.removed(last.name || last.key)}</span>
          <TextButton label={t.undo} onClick={undo} />
        </li>
      )}
    </ul>
  );
}

export function RequestsPage({ service }: { service: Service }): VNode {
  useTitle(t.title);
  const { item } = place.value;
  if (item !== undefined) return <Replay service={service} time={Number(item)} />;
  const others = sentRequests.value.filter((request) => !isOf(service, request));
  return (
    <div key={service.id} class="page">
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
            <TextButton label={t.clear} onClick={() => (sentRequests.value = others)} />
          )}
        </div>
        <RequestList service={service} list={sentRequests} empty={t.noneSent} />
      </section>
    </div>
  );
}
