import type { VNode } from 'preact';
import type { SecurityScheme } from '../../openapi/model/model-types.js';
import type { Service } from '../hub/documents.js';
import { locale, strings } from '../state/language.js';
import { Checkbox, TextField } from '../ui/controls.js';
import { Markdown } from '../ui/markdown.js';
import { Notice } from '../ui/states.js';
import { credentialFor, type Credential } from './credentials.js';
import { expiryOf, useExpired } from './expiry.js';
import { OAuthForm } from './oauth2-form.js';
import { noteSharing } from './token-rules.js';
import { currentVault, isAskedFor, ownerOf } from './vault.js';

const t = strings({
  key: ['Key', '密钥'],
  token: ['Token', '令牌'],
  username: ['Username', '用户名'],
  password: ['Password', '密码'],
  set: ['Set', '已设置'],
  sharedBy: [(owner: string) => `Shared by ${owner}`, (owner) => `由 ${owner} 共享`],
  share: ['Share with all', '共享给全部服务'],
  expires: [(time: string) => `Expires ${time}`, (time) => `${time} 过期`],
  expiredAt: [(time: string) => `Expired ${time}`, (time) => `已于 ${time} 过期`],
  expired: ['Expired', '已过期'],
  certificate: ['The browser chooses the client certificate.', '客户端证书由浏览器选择。'],
  unused: [
    'No operation of this document asks for this scheme, so it goes with none. Add a default header instead.',
    '此文档中没有接口要求此方案，因此不会发出。请改为添加默认请求头。',
  ],
});

function kindOf(scheme: SecurityScheme): string {
  if (scheme.type === 'apiKey') return `${scheme.in}: ${scheme.parameterName}`;
  if (scheme.type === 'http') return `HTTP ${scheme.scheme}`;
  return { oauth2: 'OAuth2', openIdConnect: 'OpenID Connect', mutualTLS: 'mTLS' }[scheme.type];
}

interface SchemeProps {
  service: Service;
  scheme: SecurityScheme;
}

function SecretFields({ service, scheme }: SchemeProps): VNode {
  const vault = currentVault();
  const own = vault.own(service, scheme);
  function change(part: Partial<Credential>): void {
    vault.change(service, scheme, part);
    if ('isShared' in part) noteSharing(vault);
  }
  const label = own.slot === 'basic' ? t.password : scheme.type === 'apiKey' ? t.key : t.token;
  const expiresAt = expiryOf(own);
  const expiry =
    expiresAt && new Date(expiresAt).toLocaleString(locale(), { dateStyle: 'medium', timeStyle: 'short' });
  return (
    <>
      {(scheme.type === 'oauth2' || scheme.type === 'openIdConnect') && (
        <OAuthForm service={service} scheme={scheme} />
      )}
      <div class="row">
        {own.slot === 'basic' && (
          <TextField
            label={t.username}
            value={own.username ?? ''}
            onChange={(username) => change({ username })}
          />
        )}
        <TextField
          isSecret
          label={label}
          value={own.secret}
          onChange={(secret) => change({ secret, expiresAt: undefined })}
        />
      </div>
      <div class="row">
        <Checkbox label={t.share} value={own.isShared} onChange={(isShared) => change({ isShared })} />
        <span class="spacer" />
        {expiry && <small class="muted">{(expiresAt > Date.now() ? t.expires : t.expiredAt)(expiry)}</small>}
      </div>
    </>
  );
}

export function SchemeSection({ service, scheme }: SchemeProps): VNode {
  const vault = currentVault();
  const own = vault.own(service, scheme);
  const inUse = credentialFor(vault.credentials.value, ownerOf(service), scheme);
  const isExpired = useExpired([inUse, own]).includes(inUse);
  const source = inUse && inUse !== own ? [t.sharedBy(inUse.owner)] : [];
  const state = isExpired ? [t.expired, ...source].join(' · ') : (source[0] ?? t.set);
  const isSent = isAskedFor(service, scheme);
  return (
    <section class="auth-section stack" aria-label={scheme.name}>
      <div class="row">
        <h3>{scheme.name}</h3>
        <code class="muted">{kindOf(scheme)}</code>
        <span class="spacer" />
        {inUse && isSent && <span class={isExpired ? 'badge warning' : 'badge success'}>{state}</span>}
      </div>
      <Markdown text={scheme.description} />
      {scheme.type === 'mutualTLS' ? (
        <p class="muted">{t.certificate}</p>
      ) : (
        <SecretFields service={service} scheme={scheme} />
      )}
      {!isSent && inUse && <Notice tone="warning">{t.unused}</Notice>}
    </section>
  );
}
