import type { VNode } from 'preact';
import type { Address } from '../../openapi/address.js';
import type { Operation } from '../../openapi/model/model-types.js';
import { gatewayUrl } from '../gateway/address.js';
import { strings } from '../state/language.js';
import { CopyButton } from '../ui/buttons.js';
import { Icon } from '../ui/icon.js';
import { Method, PathText } from '../ui/method.js';

const t = strings({
  copyUrl: ['Copy the URL', '复制接口地址'],
  copyLink: ['Copy a link to this page', '复制本页链接'],
  route: ['Route', '路由'],
  receives: ['service receives', '服务收到'],
  conditions: ['Only when', '还需满足'],
  unreachable: ['Unreachable.', '无法到达。'],
});

function Journey({ address: { route, servicePath, conditions, unreachable } }: { address: Address }): VNode {
  if (unreachable) {
    return (
      <p class="journey warning">
        <span>
          <strong>{t.unreachable}</strong> {unreachable}
        </span>
      </p>
    );
  }
  return (
    <p class="journey">
      {route && (
        <>
          <span>
            {t.route} <code>{route}</code>
          </span>
          <Icon name="arrow" />
        </>
      )}
      <span>
        {t.receives} <PathText path={servicePath} />
      </span>
      {conditions?.length ? (
        <span class="conditions">
          {t.conditions} <code>{conditions.join(', ')}</code>
        </span>
      ) : null}
    </p>
  );
}

/** An operation's public path, and how the gateway carries it to the service. */
export function AddressCard({ operation }: { operation: Operation }): VNode {
  const { method, origin, basePath, path, address } = operation;
  return (
    <div class="card address">
      <div class="address-line">
        <Method name={method} />
        <PathText path={basePath + path} />
        <CopyButton
          label={t.copyUrl}
          text={() => (origin ? origin + basePath + path : gatewayUrl(basePath + path))}
        />
        <CopyButton icon="link" label={t.copyLink} text={() => location.href} />
      </div>
      {address && <Journey address={address} />}
    </div>
  );
}
