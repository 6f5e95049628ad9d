import type { VNode } from 'preact';
import type { AuthRequirement } from '../../openapi/address.js';
import { Fact } from '../fields/schema-facts.js';
import { strings } from '../state/language.js';

const sentences = strings({
  jwt: ['A valid JWT, as a bearer token.', '有效的 JWT，以 Bearer 令牌发送。'],
  denied: ['It refuses every call to this operation.', '网关拒绝对此接口的所有调用。'],
  varies: [
    'For some values of the path’s parameters, another rule applies.',
    '路径参数取某些值时，适用另一条规则。',
  ],
  token: ['The token of a login.', '登录后获得的令牌。'],
  'forward-auth': [
    'The approval of an auth service, which decides what it needs.',
    '须经认证服务放行，所需凭据由该服务决定。',
  ],
});

const t = strings({
  roles: ['One of the roles', '角色之一'],
  scopes: ['One of the scopes', '权限范围之一'],
  header: ['Header', '请求头'],
  query: ['Query parameter', '查询参数'],
  cookie: ['Cookie', 'Cookie'],
});

/** What the gateway checks before the service sees a call, whatever the document says. */
export function AuthRequirements({ demands }: { demands: AuthRequirement[] }): VNode {
  return (
    <div>
      {demands.map((demand) => (
        <div class="field demand">
          <p class={demand.kind === 'denied' ? 'required' : 'markdown'}>{sentences[demand.kind]}</p>
          <div class="facts">
            {demand.kind === 'jwt' &&
              (['roles', 'scopes'] as const).map((key) => <Fact label={t[key]} values={demand[key]} />)}
            {demand.kind === 'token' &&
              (['header', 'query', 'cookie'] as const).map(
                (key) => demand[key] && <Fact label={t[key]} values={[demand[key]]} />,
              )}
          </div>
        </div>
      ))}
    </div>
  );
}
