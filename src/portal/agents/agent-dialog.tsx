import type { VNode } from 'preact';
import { hubUrl } from '../hub/address.js';
import { session } from '../reader/session.js';
import { strings } from '../state/language.js';
import { Copyable } from '../ui/code.js';
import { Dialog } from '../ui/dialog.js';

const t = strings({
  title: ['Connect a coding agent', '接入编程智能体'],
  what: [
    'An agent can search and read these APIs over MCP. Most clients take this in their settings:',
    '智能体可以通过 MCP 搜索和阅读这些接口。多数客户端可使用以下配置：',
  ],
  settings: ['MCP settings', 'MCP 配置'],
  password: [
    'Replace CREDENTIALS with your user:password, in Base64.',
    '请将 CREDENTIALS 替换为“用户名:密码”的 Base64 编码。',
  ],
  oidc: [
    'The client asks you to sign in. If it cannot, give it an access token in an Authorization header.',
    '客户端会提示你登录；如果它不支持，请通过 Authorization 请求头提供访问令牌。',
  ],
  text: ['As plain text:', '纯文本形式：'],
  done: ['Done', '完成'],
});

export function AgentDialog({ onClose }: { onClose: () => void }): VNode {
  const via = session.value?.via ?? 'none';
  const headers = via === 'password' ? { Authorization: 'Basic CREDENTIALS' } : undefined;
  const url = hubUrl(via === 'oidc' ? '_gatefold/mcp?sign-in' : '_gatefold/mcp');
  const settings = { mcpServers: { apis: { type: 'http', url, headers } } };
  const footer = (
    <>
      <p class="row muted">
        {t.text}
        {['llms.txt', 'llms-full.txt'].map((name) => (
          <a class="text-button" href={hubUrl(`_gatefold/${name}`)} target="_blank">
            {name}
          </a>
        ))}
      </p>
      <button type="button" class="button" onClick={onClose}>
        {t.done}
      </button>
    </>
  );
  return (
    <Dialog title={t.title} onClose={onClose} footer={footer}>
      <p>{t.what}</p>
      <Copyable text={JSON.stringify(settings, null, 2)} label={t.settings} />
      {via !== 'none' && <p class="muted">{t[via]}</p>}
    </Dialog>
  );
}
