import type { ReadonlySignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { charsetOf, decodeBytes } from '../../core/text.js';
import { jsonSchemaOf, responseFor } from '../../openapi/drift/check-call.js';
import type { Operation } from '../../openapi/model/model-types.js';
import { TokenDialog } from '../auth/token-dialog.js';
import { sourcesIn } from '../auth/token-rules.js';
import type { Service } from '../hub/documents.js';
import { strings } from '../state/language.js';
import { onFirstClick } from '../try/first-click.js';
import { CopyButton, IconButton } from '../ui/buttons.js';
import { Icon } from '../ui/icon.js';
import { statusTone } from '../ui/method.js';
import { Tabs } from '../ui/tabs.js';
import { businessResult, hasFailed } from './business-result.js';
import { descriptionOfStatus } from './descriptions.js';
import { durationText, sizeText } from './measures.js';
import type { Outcome, Reply } from './receive.js';
import { ReplyBody } from './reply-body.js';
import { ReplyFindings } from './reply-findings.js';
import { saveReply } from './saving.js';
import { Trouble, type Repeat } from './trouble.js';
import '../ui/code.css';
import './reply.css';

const t = strings({
  title: ['Reply', '响应'],
  views: ['Reply as', '响应形式'],
  body: ['Body', '响应体'],
  raw: ['Raw', '原文'],
  headers: ['Headers', '响应头'],
  copy: ['Copy the reply', '复制响应'],
  download: ['Download', '下载'],
  token: ['Take a token', '获取令牌'],
  mock: ['Mock', 'Mock'],
  code: [(code: string) => `code ${code}`, (code) => `业务码 ${code}`],
  failed: ['Failed', '失败'],
  stop: ['Stop', '停止'],
  waiting: ['Waiting for the reply…', '正在等待响应…'],
  stopped: ['Stopped', '已停止'],
  noReply: ['No reply', '没有响应'],
});

interface ReplyCardProps {
  service: Service;
  operation: Operation;
  outcome: ReadonlySignal<Outcome | undefined>;
  onStop: () => void;
  onRepeat: (how: Repeat) => void;
}

/** The document's words for a 200, such as "OK", may be untrue unless the envelope agrees. */
function failureIn(reply: Reply): string | undefined {
  const result = reply.status < 300 ? businessResult(reply) : undefined;
  return result && result.verdict !== 'success' ? (result.message ?? '') : undefined;
}

async function wholeText({ bytes, contentType }: Reply): Promise<string> {
  return decodeBytes(new Uint8Array(await bytes.arrayBuffer()), charsetOf(contentType)).text;
}

function Details({
  service,
  operation,
  reply,
  isOpen,
}: Pick<ReplyCardProps, 'service' | 'operation'> & { reply: Reply; isOpen: boolean }): VNode {
  const [view, setView] = useState<'body' | 'raw' | 'headers'>('body');
  const [isTaking, setTaking] = useState(false);
  const sources = useMemo(
    () => (isOpen || hasFailed(reply) || reply.isMock ? [] : sourcesIn(reply)),
    [reply, isOpen],
  );
  const isText = reply.content !== undefined && 'text' in reply.content;
  const views =
    reply.content?.kind === 'json' || reply.events
      ? (['body', 'raw', 'headers'] as const)
      : (['body', 'headers'] as const);
  return (
    <>
      <div class="card-head">
        <Tabs
          label={t.views}
          tabs={views.map((id) => ({ id, label: t[id] }))}
          current={view}
          onSelect={setView}
        />
        <span class="spacer" />
        {sources.length > 0 && <IconButton icon="key" label={t.token} onClick={() => setTaking(true)} />}
        {isText && <CopyButton label={t.copy} text={() => wholeText(reply)} />}
        {reply.content && <IconButton icon="download" label={t.download} onClick={() => saveReply(reply)} />}
      </div>
      {view === 'headers' ? (
        <div class="reply-body" role="group" aria-label={t.headers} tabIndex={0}>
          <dl class="reply-headers">
            {reply.headers.flatMap(([name, value]) => [<dt>{name}</dt>, <dd>{value}</dd>])}
          </dl>
        </div>
      ) : (
        <ReplyBody
          reply={reply}
          schema={jsonSchemaOf(responseFor(operation, reply.status)?.contents, reply.contentType)}
          isRaw={view === 'raw'}
          isOpen={isOpen}
        />
      )}
      {isTaking && (
        <TokenDialog
          service={service}
          operation={operation}
          sources={sources}
          onClose={() => setTaking(false)}
        />
      )}
    </>
  );
}

/** The HTTP status, and beside it the business code. A 200 is green only if that code does not say otherwise. */
function Status({ reply, isWhole }: { reply: Reply; isWhole: boolean }): VNode {
  const result = useMemo(() => (isWhole ? businessResult(reply) : undefined), [reply, isWhole]);
  const tone = result && { success: 'success', failure: 'danger', unknown: '' }[result.verdict];
  const isOverruled = result && result.verdict !== 'success' && reply.status < 300;
  const isRepeated = reply.status >= 400 && result?.code === String(reply.status);
  return (
    <>
      <span class={`badge ${isOverruled ? '' : statusTone(reply.status)}`}>{reply.status}</span>
      {result && (result.code ?? isOverruled) && !isRepeated && (
        <span class={`badge clipped ${tone}`} title={result.message}>
          {result.code === undefined ? t.failed : t.code(result.code.slice(0, 40))}
        </span>
      )}
    </>
  );
}

export function ReplyCard({
  service,
  operation,
  outcome: { value: outcome },
  onStop,
  onRepeat,
}: ReplyCardProps): VNode | null {
  const card = useRef<HTMLElement>(null);
  // A reply that was already there when the operation opened does not move the page.
  const earlier = useRef(outcome?.startedAt);
  useEffect(() => {
    if (outcome?.startedAt !== earlier.current)
      card.current?.scrollIntoView({ block: 'nearest', behavior: 'smooth' });
  }, [outcome?.startedAt, outcome?.reply?.status, outcome?.reply?.content?.kind]);
  if (!outcome) return null;

  const { state, reply, millis } = outcome;
  const isOpen = state === 'open';
  // While the next reply is awaited the card keeps its height, so that Send stays under the pointer.
  const minHeight = isOpen && !reply?.content ? `${card.current?.offsetHeight ?? 0}px` : undefined;
  return (
    <section
      ref={card}
      class="card reply"
      style={{ minHeight }}
      aria-label={t.title}
      aria-busy={isOpen && !reply}
    >
      <div class="reply-status">
        <span class="reply-verdict" role="status">
          {reply && <Status reply={reply} isWhole={state === 'done'} />}
          {reply?.isMock && <span class="badge mock">{t.mock}</span>}
          <span class="clipped">
            {state === 'stopped'
              ? t.stopped
              : reply
                ? (failureIn(reply) ?? descriptionOfStatus(operation, reply.status))
                : isOpen
                  ? t.waiting
                  : t.noReply}
          </span>
        </span>
        {(reply || !isOpen) && <span class="muted">{durationText(millis)}</span>}
        {reply && <span class="muted">{sizeText(reply.bytes.size)}</span>}
        {isOpen && (
          <button type="button" class="button" onClick={onFirstClick(onStop)}>
            <Icon name="stop" />
            {t.stop}
          </button>
        )}
      </div>
      <Trouble outcome={outcome} onRepeat={onRepeat} />
      {reply && state === 'done' && !reply.isMock && <ReplyFindings operation={operation} reply={reply} />}
      {reply && (
        <Details
          key={outcome.startedAt}
          service={service}
          operation={operation}
          reply={reply}
          isOpen={isOpen}
        />
      )}
    </section>
  );
}
