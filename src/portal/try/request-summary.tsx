import type { VNode } from 'preact';
import { isMultipart, type NamedText, type Pair } from '../../openapi/request/api-request.js';
import { escapeComponent } from '../../openapi/request/escaping.js';
import { gatewayRoot } from '../hub/address.js';
import { strings } from '../state/language.js';
import { Method } from '../ui/method.js';
import { Notice } from '../ui/states.js';
import { useRequest } from './request-context.js';

const t = strings({
  label: ['What goes out', '将要发出的内容'],
  refused: [
    (names: string) => `Left out, because a page cannot set them as headers: ${names}`,
    (names) => `页面无法设置以下请求头，已略去：${names}`,
  ],
  readerToken: ['(your sign-in’s token)', '（你的登录令牌）'],
  cookies: [
    'Cookies that this browser holds for the address go too.',
    '此浏览器为该地址保存的 Cookie 也会一并发出。',
  ],
  unplaced: [
    (names: string) => `Left out, because the document no longer has them: ${names}`,
    (names) => `文档中已没有以下输入项，已略去：${names}`,
  ],
});

const shortestSecret = 8;

/** Credentials are cut short, so that the page can be shown to others. */
function masked(text: string, standing: Pair[]): string {
  const secrets = standing.flatMap(({ value }) =>
    [value, escapeComponent(value)].map((each) => each.replace(/^\w+ /, '')),
  );
  return secrets
    .filter((secret) => secret.length >= shortestSecret)
    .reduce((shown, secret) => shown.split(secret).join(`${secret.slice(0, 3)}••••••`), text);
}

export function RequestSummary(): VNode {
  const { outgoing } = useRequest();
  const { request, refused, unplaced, standing } = outgoing;
  const { method, url, headers, body } = request;
  const implied: NamedText[] = isMultipart(body) ? [['Content-Type', body.mediaType]] : [];
  // The page's own origin goes without saying.
  const address = outgoing.url.startsWith(gatewayRoot.href)
    ? outgoing.url.slice(gatewayRoot.origin.length)
    : outgoing.url;
  return (
    <div class="request-summary stack" role="group" aria-label={t.label}>
      <p>
        <Method name={method} bare /> <code>{address.slice(0, -url.length) + masked(url, standing)}</code>
      </p>
      {[...headers, ...implied].map(([name, value]) => (
        <code key={name} class="muted">
          {name}: {masked(value, standing)}
        </code>
      ))}
      {outgoing.hasReaderToken && <code class="muted">Authorization: Bearer {t.readerToken}</code>}
      {!outgoing.isMock && !outgoing.obstacle && <p class="muted">{t.cookies}</p>}
      {unplaced.length > 0 && <Notice tone="warning">{t.unplaced(unplaced.join(', '))}</Notice>}
      {refused.length > 0 && <Notice tone="warning">{t.refused(refused.join(', '))}</Notice>}
    </div>
  );
}
