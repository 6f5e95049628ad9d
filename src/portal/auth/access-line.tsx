import type { VNode } from 'preact';
import { overlay } from '../shell/overlay.js';
import { strings } from '../state/language.js';
import { useRequest } from '../try/request-context.js';
import { Icon } from '../ui/icon.js';
import { takesBearer, type Grant } from './credentials.js';
import { useExpired } from './expiry.js';
import { ownerOf } from './vault.js';

const t = strings({
  set: [(names: string) => `With ${names}`, (names) => `已使用 ${names}`],
  needed: [(names: string) => `Needs ${names}`, (names) => `需要 ${names}`],
  optional: [(names: string) => `May use ${names}`, (names) => `可使用 ${names}`],
  from: [(name: string, owner: string) => `${name} from ${owner}`, (name, owner) => `${owner} 的 ${name}`],
  signIn: ['With your sign-in', '已使用你的登录令牌'],
  expired: [(names: string) => `${names} has expired`, (names) => `${names} 已过期`],
});

/** Says whether the request has the credentials that its operation asks for, and leads to them. */
export function AccessLine(): VNode | null {
  const { service, form, outgoing } = useRequest();
  const { grants, request, hasReaderToken } = outgoing;
  const expiredCredentials = useExpired(grants.map(({ credential }) => credential));
  if (grants.length === 0 && !hasReaderToken) return null;
  const isMet = ({ scheme, credential }: Grant): boolean => {
    const header = scheme?.type === 'apiKey' ? scheme.parameterName : 'Authorization';
    return (
      credential !== undefined ||
      (hasReaderToken && takesBearer(scheme)) ||
      request.headers.some(([name]) => name.toLowerCase() === header.toLowerCase())
    );
  };
  const expired = grants.filter(({ credential }) => expiredCredentials.includes(credential));
  const unmet = grants.filter((grant) => !isMet(grant));
  const isOptional = form.operation.security.some((requirement) => requirement.length === 0);
  const nameOf = ({ name, credential }: Grant): string =>
    credential && credential.owner !== ownerOf(service) ? t.from(name, credential.owner) : name;
  const names = (list: Grant[]): string => list.map(nameOf).join(' + ');
  const [tone, text] =
    unmet.length > 0
      ? isOptional
        ? ['', t.optional(names(unmet))]
        : ['warning', t.needed(names(unmet))]
      : expired.length > 0
        ? ['warning', t.expired(names(expired))]
        : ['success', hasReaderToken ? t.signIn : t.set(names(grants))];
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
