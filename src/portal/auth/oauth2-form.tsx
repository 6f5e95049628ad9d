import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors.js';
import type { OAuthFlow, SecurityScheme } from '../../openapi/model/model-types.js';
import type { Service } from '../hub/documents.js';
import { publicUrl } from '../hub/gateways.js';
import { strings } from '../state/language.js';
import { CopyButton, TextButton } from '../ui/buttons.js';
import { Labelled, Select, TextField } from '../ui/controls.js';
import { Notice } from '../ui/states.js';
import { Tabs } from '../ui/tabs.js';
import { callbackUrl, getToken } from './oauth2-flows.js';
import { resolveAuthUrl, type OAuthClient } from './oauth2-requests.js';
import { currentVault } from './vault.js';

const t = strings({
  flow: ['Flow', '授权模式'],
  authorizationCode: ['Code with PKCE', '授权码（PKCE）'],
  implicit: ['Implicit', '简化模式'],
  password: ['Password', '密码'],
  clientCredentials: ['Client credentials', '客户端凭证'],
  authorizationUrl: ['Authorization URL', '授权地址'],
  tokenUrl: ['Token URL', '令牌地址'],
  id: ['Client ID', '客户端 ID'],
  secret: ['Client secret', '客户端密钥'],
  secretIn: ['The secret goes in', '密钥位置'],
  header: ['a Basic header', 'Basic 请求头'],
  body: ['the body', '请求体'],
  username: ['Username', '用户名'],
  scopes: ['Scopes', '权限范围'],
  callback: ['Redirect URI', '回调地址'],
  get: ['Get a token', '获取令牌'],
  waiting: ['Waiting for the provider…', '正在等待授权服务器…'],
  gone: [
    'No token yet. If the sign-in window is closed, try again.',
    '尚未获得令牌。如果登录窗口已关闭，请重试。',
  ],
  cancel: ['Cancel', '取消'],
});

type OAuthScheme = Extract<SecurityScheme, { type: 'oauth2' | 'openIdConnect' }>;

const openIdFlow: OAuthFlow = { kind: 'authorizationCode', scopes: [{ name: 'openid', description: '' }] };

/** The scopes that operations ask for, or else all that the flow lists. */
function neededScopes({ model }: Service, scheme: OAuthScheme, flow: OAuthFlow): string {
  const asked = model.operations
    .flatMap(({ security }) => security.flat())
    .flatMap(({ name, scopes }) => (name === scheme.name ? scopes : []));
  const listed = asked.length === 0 || flow === openIdFlow ? flow.scopes.map(({ name }) => name) : [];
  return [...new Set([...listed, ...asked])].join(' ');
}

export function OAuthForm({ service, scheme }: { service: Service; scheme: OAuthScheme }): VNode | null {
  const [password, setPassword] = useState('');
  const [underWay, setUnderWay] = useState<AbortController>();
  const [isWindowGone, setWindowGone] = useState(false);
  const [error, setError] = useState<string>();
  useEffect(() => () => underWay?.abort(), [underWay]);

  const vault = currentVault();
  const entered = vault.own(service, scheme).client ?? {};
  const flows = scheme.type === 'oauth2' ? scheme.flows : [openIdFlow];
  const flow = flows.find(({ kind }) => kind === entered.flow) ?? flows[0];
  if (!flow) return null;
  const resolve = (url: string): string | undefined =>
    resolveAuthUrl(url, publicUrl('', service.model.origin), service.model.basePath);
  const shown = (url?: string): string | undefined => url && (resolve(url) ?? url);
  const client: OAuthClient = {
    authorizationUrl: shown(flow.authorizationUrl),
    tokenUrl: shown(flow.tokenUrl),
    scopes: neededScopes(service, scheme, flow),
    ...entered,
    flow: flow.kind,
  };
  const discoveryUrl = scheme.type === 'openIdConnect' ? scheme.url : undefined;
  const change = (part: OAuthClient): void =>
    vault.change(service, scheme, { client: { ...entered, ...part } });
  const field = (key: 'authorizationUrl' | 'tokenUrl' | 'id' | 'secret' | 'username' | 'scopes'): VNode => (
    <TextField
      label={t[key]}
      isSecret={key === 'secret'}
      placeholder={key.endsWith('Url') ? shown(discoveryUrl) : undefined}
      value={client[key] ?? ''}
      onChange={(value) => change({ [key]: value })}
    />
  );

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    const controller = new AbortController();
    setUnderWay(controller);
    setError(undefined);
    setWindowGone(false);
    try {
      const onWindowGone = (): void => setWindowGone(true);
      const attempt = { client, password, discoveryUrl, resolve, onWindowGone, signal: controller.signal };
      vault.change(service, scheme, await getToken(attempt));
    } catch (failure) {
      if (!controller.signal.aborted) setError(messageOf(failure));
    }
    setUnderWay((current) => (current === controller ? undefined : current));
  }

  const signsIn = flow.kind === 'authorizationCode' || flow.kind === 'implicit';
  const hasExchange = flow.kind !== 'implicit';
  return (
    <form class="oauth-form stack" onSubmit={(event) => void submit(event)}>
      <Tabs
        pills
        label={t.flow}
        tabs={flows.map(({ kind }) => ({ id: kind, label: t[kind] }))}
        current={flow.kind}
        onSelect={(kind) => change({ flow: kind })}
      />
      {signsIn && field('authorizationUrl')}
      {hasExchange && field('tokenUrl')}
      <div class="row">
        {field('id')}
        {hasExchange && field('secret')}
        {hasExchange && client.secret && (
          <Labelled label={t.secretIn}>
            <Select<'header' | 'body'>
              label={t.secretIn}
              value={client.secretIn ?? 'header'}
              options={[
                ['header', t.header],
                ['body', t.body],
              ]}
              onChange={(secretIn) => change({ secretIn })}
            />
          </Labelled>
        )}
      </div>
      {flow.kind === 'password' && (
        <div class="row">
          {field('username')}
          <TextField isSecret label={t.password} value={password} onChange={setPassword} />
        </div>
      )}
      {field('scopes')}
      {signsIn && (
        <p class="oauth-callback row muted">
          <span>{t.callback}</span>
          <code>{callbackUrl}</code>
          <CopyButton text={() => callbackUrl} />
        </p>
      )}
      {error && <Notice tone="danger">{error}</Notice>}
      <div class="row">
        <button type="submit" class="button" onClick={(event) => event.detail > 1 && event.preventDefault()}>
          {t.get}
        </button>
        {underWay && (
          <small class="muted" role="status">
            {isWindowGone ? t.gone : t.waiting}
          </small>
        )}
        {underWay && !isWindowGone && <TextButton label={t.cancel} onClick={() => setUnderWay(undefined)} />}
      </div>
    </form>
  );
}
