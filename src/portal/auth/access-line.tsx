import type { VNode } from 'preact';
import type { Operation } from '../../openapi/model/model-types.js';
import type { Service } from '../gateway/documents.js';
import { overlay } from '../shell/overlay.js';
import { strings } from '../state/language.js';
import type { ApiRequest } from '../try/request/api-request.js';
import { Icon } from '../ui/icon.js';
import type { Grant } from './credentials.js';
import { grantsFor } from './vault.js';
import './access-line.css';

const t = strings({
  set: [(names: string) => `With ${names}`, (names) => `已使用 ${names}`],
  needed: [(names: string) => `Needs ${names}`, (names) => `需要 ${names}`],
  optional: [(names: string) => `May use ${names}`, (names) => `可使用 ${names}`],
  expired: [(names: string) => `${names} has expired`, (names) => `${names} 已过期`],
});

interface AccessLineProps {
  service: Service;
  operation: Operation;
  request: ApiRequest;
}

/** Says whether the request has the credentials that its operation asks for, and leads to them. */
export function AccessLine({ service, operation, request }: AccessLineProps): VNode | null {
  const grants = grantsFor(service, operation);
  if (grants.length === 0) return null;
  const isMet = ({ scheme, credential }: Grant): boolean => {
    const header = scheme?.type === 'apiKey' ? scheme.parameterName : 'Authorization';
    return (
      credential !== undefined ||
      request.headers.some(([name]) => name.toLowerCase() === header.toLowerCase())
    );
  };
  const expired = grants.filter(({ credential }) => (credential?.expiresAt ?? Infinity) < Date.now());
  const unmet = grants.filter((grant) => !isMet(grant));
  const isOptional = operation.security.some((requirement) => requirement.length === 0);
  const names = (list: Grant[]): string => list.map(({ name }) => name).join(' + ');
  const [tone, text] =
    unmet.length > 0
      ? isOptional
        ? ['', t.optional(names(unmet))]
        : ['warning', t.needed(names(unmet))]
      : expired.length > 0
        ? ['warning', t.expired(names(expired))]
        : ['success', t.set(names(grants))];
  return (
    <button
      type="button"
      class={`text-button access-line ${tone}`}
      onClick={() => (overlay.value = 'authorize')}
    >
      <Icon name="lock" />
      <span class="clipped">{text}</span>
    </button>
  );
}
