import { createHash } from 'node:crypto';
import type { Request, Response } from 'express';
import type { DocsSettings } from '../../config/settings/docs.js';
import { escapeMarkup } from '../../core/markup-text.js';
import { signInPath } from '../api/session.js';

const texts = {
  en: {
    title: 'API documentation',
    signIn: 'Sign in',
    provider: 'Sign in with your account',
    or: 'or with the shared password',
    username: 'Username',
    password: 'Password',
    wrong: 'The username or the password is wrong.',
    wait: 'Too many wrong passwords. Try again in # s.',
    offline: 'The gateway cannot be reached.',
    noScript: 'This page needs JavaScript.',
  },
  zh: {
    title: 'API 文档',
    signIn: '登录',
    provider: '使用你的账号登录',
    or: '或使用共享密码',
    username: '用户名',
    password: '密码',
    wrong: '用户名或密码不正确。',
    wait: '密码错误次数过多，请在 # 秒后重试。',
    offline: '无法连接网关。',
    noScript: '此页面需要 JavaScript。',
  },
};

/** Why OpenID Connect failed, by status. In English the error's own message is shown. */
const chineseFaults: Record<number, string> = {
  400: '本次登录已过期，或是在另一个浏览器中发起的。',
  403: '本次登录被拒绝：身份提供方未同意，或此账号无权阅读文档。原因见网关日志。',
  502: '无法使用身份提供方，原因见网关日志。',
};

/** The portal's colours. Its own files stay behind the login. */
const style = `
:root { color-scheme: light dark; --line: light-dark(#d8d9e0, #353840); --muted: light-dark(#636675, #9599a6);
  --accent: light-dark(#4f46e5, #5c55ee); }
* { box-sizing: border-box; }
body { margin: 0; min-height: 100vh; display: grid; place-items: center; padding: 16px;
  background: light-dark(#f9f9fb, #0c0d0f); color: light-dark(#1a1b22, #e9eaee);
  font: 15px/1.5 Inter, system-ui, 'PingFang SC', 'Microsoft YaHei', 'Noto Sans CJK SC', sans-serif; }
main, form, label { display: grid; gap: 16px; }
main { width: min(100%, 380px); padding: 32px; border: 1px solid var(--line); border-radius: 12px;
  background: light-dark(#fff, #16171b); }
h1 { margin: 0; font-size: 22px; overflow-wrap: anywhere; }
p { margin: 0; color: var(--muted); }
label { gap: 4px; font-size: 13px; font-weight: 500; }
input, button { width: 100%; padding: 9px 12px; border: 1px solid var(--line); border-radius: 8px;
  background: none; color: inherit; font: inherit; font-size: 15px; }
button { font-weight: 600; cursor: pointer; }
form:first-of-type button { border-color: transparent; background: var(--accent); color: #fff; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
.or { font-size: 13px; text-align: center; }
[role=alert] { color: light-dark(#bf2637, #ff8c94); }
[role=alert]:empty { display: none; }`;

/** Where the page stands in for the one that was asked for, it has no `next`, and its own address is the way back. */
const script = `
const { dataset } = document.body;
const root = new URL(dataset.root, location.href);
root.username = root.password = '';
const next = dataset.next ?? './' + location.pathname.slice(root.pathname.length) + location.search + location.hash;
const alert = document.querySelector('[role=alert]');
addEventListener('submit', async (event) => {
  event.preventDefault();
  const fields = Object.fromEntries(new FormData(event.target));
  alert.textContent = '';
  try {
    const reply = await fetch(new URL('${signInPath}', root), {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify({ ...fields, root, next }),
    });
    const answer = await reply.json();
    if (reply.ok) return 'password' in fields && !('next' in dataset) ? location.reload() : location.replace(answer.location);
    const own = { 403: dataset.wrong, 502: dataset.noProvider, 429: dataset.wait.replace('#', reply.headers.get('Retry-After')) };
    alert.textContent = own[reply.status] ?? answer.message + '.';
    event.target.password?.select();
  } catch {
    alert.textContent = dataset.offline;
  }
});`;

const hashOf = (source: string): string => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

const headers = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy':
    `default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}; img-src data:; ` +
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'self'",
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

export function sendSignInPage(
  request: Request,
  response: Response,
  { title, logins, oidc }: DocsSettings,
  { next, fault }: { next?: string; fault?: string },
): void {
  const language = request.acceptsLanguages('en', 'zh') === 'zh' ? 'zh' : 'en';
  const t = texts[language];
  const faults = language === 'zh' ? chineseFaults : {};
  const heading = escapeMarkup(title ?? t.title);
  const depth = request.path.split('/').length - 2;
  const data = {
    root: '../'.repeat(depth) || './',
    next,
    wrong: t.wrong,
    wait: t.wait,
    offline: t.offline,
    'no-provider': faults[502],
  };
  const attributes = Object.entries(data).flatMap(([name, value]) =>
    value === undefined ? [] : `data-${name}="${escapeMarkup(value)}"`,
  );
  const providerForm = `<form method="post"><button autofocus>${t.provider}</button></form>`;
  const passwordForm = `<form method="post">
<label>${t.username}<input name="username" autocomplete="username" autocapitalize="none" required autofocus></label>
<label>${t.password}<input name="password" type="password" autocomplete="current-password" required></label>
<button>${t.signIn}</button>
</form>`;
  const forms = [...(oidc ? [providerForm] : []), ...(logins.length > 0 ? [passwordForm] : [])];
  response.set(headers).type('html').send(`<!doctype html>
<html lang="${language === 'zh' ? 'zh-CN' : 'en'}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${t.signIn} · ${heading}</title>
<link rel="icon" href="data:,">
<style>${style}</style>
<body ${attributes.join(' ')}>
<main>
<h1>${heading}</h1>
<p role="alert">${fault ? (faults[response.statusCode] ?? `${escapeMarkup(fault)}.`) : ''}</p>
${forms.join(`<p class="or">${t.or}</p>`)}
<noscript>${t.noScript}</noscript>
</main>
<script type="module">${script}</script>
</body>
</html>`);
}
