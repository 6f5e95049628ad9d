import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { essenceOf } from '../../openapi/model/media-type.js';
import type { Schema } from '../../openapi/schema/schema.js';
import { strings } from '../state/language.js';
import { Icon } from '../ui/icon.js';
import { Incremental } from '../ui/incremental.js';
import { useLoaded } from '../ui/use-loaded.js';
import { previewBytes } from './content.js';
import { EventList } from './event-list.js';
import { jsonLines } from './json-lines.js';
import { JsonView } from './json-view.js';
import { sizeText } from './measures.js';
import type { Reply } from './receive.js';
import { dataUrlOf, saveReply } from './saving.js';

const t = strings({
  label: ['Reply body', '响应体'],
  empty: ['The reply has no body.', '响应没有内容。'],
  waiting: ['Waiting for data…', '正在等待数据…'],
  malformed: ['This is not valid JSON, so it is shown as it came.', '这不是有效的 JSON，已按原样显示。'],
  save: ['Save the file', '保存文件'],
  cut: [
    (shown: string, size: string) => `Showing the first ${shown} of ${size}.`,
    (shown, size) => `仅显示前 ${shown}，共 ${size}。`,
  ],
  saveAll: ['Save all of it', '保存全部内容'],
});

/** Pieces that end at a line break where there is one, since each is laid out as a block. */
const pieces = /[^]{1,20000}(?:\n|$)|[^]{1,20000}/gu;

function PlainText({ text }: { text: string }): VNode {
  const items = useMemo(() => text.match(pieces) ?? [], [text]);
  return (
    <Incremental items={items} step={1}>
      {(piece, index) => <pre key={index}>{piece}</pre>}
    </Incremental>
  );
}

function Picture({ reply: { bytes, contentType, fileName } }: { reply: Reply }): VNode {
  const { value } = useLoaded(bytes, () => dataUrlOf(bytes, essenceOf(contentType)));
  return <div class="reply-picture">{value && <img src={value} alt={fileName} />}</div>;
}

function FileOffer({ reply }: { reply: Reply }): VNode {
  return (
    <div class="reply-file">
      <Icon name="page" />
      <div>
        <p>{reply.fileName}</p>
        <p class="muted clipped">
          {[sizeText(reply.bytes.size), essenceOf(reply.contentType)].filter(Boolean).join(' · ')}
        </p>
      </div>
      <button type="button" class="button" onClick={() => saveReply(reply)}>
        {t.save}
      </button>
    </div>
  );
}

interface ReplyBodyProps {
  reply: Reply;
  schema?: Schema;
  isRaw: boolean;
  isOpen: boolean;
}

export function ReplyBody({ reply, schema, isRaw, isOpen }: ReplyBodyProps): VNode {
  const { content, events, bytes } = reply;
  const lines = useMemo(
    () => (content?.kind === 'json' ? jsonLines(content.text, content.isCut) : undefined),
    [content],
  );
  if (events?.length && !isRaw) return <EventList events={events} />;
  if (!content || (isOpen && !('text' in content)))
    return <p class="reply-note muted">{isOpen ? t.waiting : t.empty}</p>;
  if (content.kind === 'image') return <Picture reply={reply} />;
  if (content.kind === 'file') return <FileOffer reply={reply} />;
  return (
    <>
      <div key={isRaw} class="reply-body" role="group" aria-label={t.label} tabIndex={0}>
        {lines && !isRaw ? <JsonView lines={lines} schema={schema} /> : <PlainText text={content.text} />}
      </div>
      {content.kind === 'json' && !lines && <p class="reply-cut muted">{t.malformed}</p>}
      {bytes.size > previewBytes && (
        <p class="reply-cut row muted">
          {t.cut(sizeText(previewBytes), sizeText(bytes.size))}
          <button type="button" class="text-button" onClick={() => saveReply(reply)}>
            {t.saveAll}
          </button>
        </p>
      )}
    </>
  );
}
