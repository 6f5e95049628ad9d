import type { VNode } from 'preact';
import { strings } from '../state/language.js';
import { onFirstClick } from '../try/first-click.js';
import { OutsideLink } from '../ui/outside-link.js';
import { Notice } from '../ui/states.js';
import type { Outcome } from './receive.js';

const t = strings({
  broken: ['The connection broke before the reply was complete.', '响应尚未完整，连接已中断。'],
  redirected: [(url: string) => `A redirect to ${url} was followed.`, (url) => `已跟随重定向到 ${url}。`],
  notFollowed: [
    'This redirect was not followed, so the request and its credentials went no further. It leads to:',
    '未跟随此重定向，请求及其认证信息没有发往别处。它指向：',
  ],
  otherService: [
    'Nothing was sent: with these values another route takes the request, and it may lead to another service.',
    '请求未发出：按当前的值，它会被另一条路由接收，可能到达其他服务。',
  ],
  anyService: ['Send it there, with the credentials', '仍然发送，并带上认证信息'],
  again: ['Repeat without following redirects', '重新请求且不跟随重定向'],
});

/** How a request is to differ when it is sent again. */
export interface Repeat {
  showsRedirect?: boolean;
  toAnyService?: boolean;
}

/** Says why a reply is missing, broken, or not the end of the matter. */
export function Trouble({
  outcome,
  onRepeat,
}: {
  outcome: Outcome;
  onRepeat: (how: Repeat) => void;
}): VNode | null {
  const { state, reply, error } = outcome;
  if (reply?.isOtherService) {
    return (
      <Notice tone="warning">
        <p>{t.otherService}</p>
        <button
          type="button"
          class="text-button"
          onClick={onFirstClick(() => onRepeat({ toAnyService: true }))}
        >
          {t.anyService}
        </button>
      </Notice>
    );
  }
  const failure = state === 'failed' ? (error ?? t.broken) : undefined;
  const text =
    failure ?? (reply?.redirectedTo ? t.redirected(reply.redirectedTo) : reply?.location && t.notFollowed);
  if (!text) return null;
  return (
    <Notice tone={failure ? 'danger' : 'info'}>
      <p>{text}</p>
      {reply?.location && <OutsideLink url={reply.location} />}
      {reply?.redirectedTo && (
        <button
          type="button"
          class="text-button"
          onClick={onFirstClick(() => onRepeat({ showsRedirect: true }))}
        >
          {t.again}
        </button>
      )}
    </Notice>
  );
}
