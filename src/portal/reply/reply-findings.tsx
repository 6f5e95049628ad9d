import type { VNode } from 'preact';
import type { Operation } from '../../openapi/model/model-types.js';
import { session } from '../reader/session.js';
import { counted, strings } from '../state/language.js';
import { Icon } from '../ui/icon.js';
import { Incremental } from '../ui/incremental.js';
import { useLoaded } from '../ui/use-loaded.js';
import { checkReply, mostCheckedBytes } from './check-reply.js';
import { findingText } from './finding-text.js';
import { sizeText } from './measures.js';
import type { Reply } from './receive.js';

const t = strings({
  fields: ['Fields and types agree with the document', '字段和类型与文档一致'],
  status: [
    'The document lists this status. The body was not compared.',
    '文档列出了此状态码，未比对响应体。',
  ],
  undescribed: [
    'The document lists this status. No field was compared, because it describes none that this body has.',
    '文档列出了此状态码，但未描述此响应体中的字段，因此未比对任何字段。',
  ],
  failure: [
    'The body says that the call failed, so it does not confirm the document.',
    '响应体表明调用失败，不能据此确认文档是否准确。',
  ],
  large: [
    `The document lists this status. A body over ${sizeText(mostCheckedBytes)} is not compared.`,
    `文档列出了此状态码。超过 ${sizeText(mostCheckedBytes)} 的响应体不作比对。`,
  ],
  differs: [
    (count: number) => `${counted(count, 'difference')} from the document`,
    (count) => `与文档有 ${count} 处不一致`,
  ],
});

const mostOpenAtFirst = 4;

/** How a whole reply compares with what the document says of it. */
export function ReplyFindings({ operation, reply }: { operation: Operation; reply: Reply }): VNode | null {
  const { value: check } = useLoaded(reply, () => checkReply(operation, reply, session.peek()?.envelope));
  if (!check) return null;
  const { findings, scope } = check;
  if (findings.length === 0) {
    return (
      <p class={scope === 'fields' ? 'reply-check success' : 'reply-check'}>
        <Icon name={scope === 'fields' ? 'check' : 'info'} />
        {t[scope]}
      </p>
    );
  }
  return (
    <details class="reply-findings warning" open={findings.length <= mostOpenAtFirst}>
      <summary class="reply-check">
        <Icon name="alert" />
        <span class="spacer">{t.differs(findings.length)}</span>
        <Icon name="chevron" />
      </summary>
      <Incremental items={findings}>
        {(finding) => (
          <p>
            <code>{finding.location.replace(/^response \S+ body ?|^response /, '')}</code>{' '}
            {findingText(finding)}
          </p>
        )}
      </Incremental>
    </details>
  );
}
