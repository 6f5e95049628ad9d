import { createHash, randomUUID } from 'node:crypto';
import { account, serveFake } from './fake-server.js';

export const loginPaths = { v1: '/v1/auth/login', v3: '/v3/auth/user/login' };

const md5 = (text) => (text === undefined ? '' : createHash('md5').update(text).digest('hex'));
const ok = (data) => [200, { code: 0, message: 'success', data }];

/** Speaks only `fake.api`. As v1 it asks every call for a token, and as v3 only admin calls. */
export async function fakeNacos(api) {
  const instances = new Map();
  const configs = new Map();
  const tokens = new Map();

  const fake = await serveFake((request) => {
    const { method, path, params } = request;
    const operation = `${method} ${path.replace(/^\/nacos/, '')}`;
    if (operation === `POST ${loginPaths[fake.api]}`) return logIn(params);
    if (fake.api === 'v3' && path.startsWith('/nacos/v1/')) return [410, { status: 410, error: 'Gone' }];
    const handler = (fake.api === 'v1' ? v1 : v3)[operation];
    if (!handler || !path.startsWith('/nacos')) return [404, { status: 404, error: 'Not Found' }];
    const isGuarded = fake.api === 'v1' || path.includes('/admin/');
    if (isGuarded && !(tokens.get(params.accessToken) > Date.now())) return [403, 'token invalid!'];
    const { namespaceId, tenant, groupName, group } = params;
    const scope = {
      namespace: namespaceId || tenant || 'public',
      group: groupName || group || 'DEFAULT_GROUP',
    };
    return handler({ ...params, ...scope }, request);
  });

  function logIn({ username, password }) {
    if (username !== account.username) return [403, 'unknown user!'];
    if (password !== account.password) return [fake.api === 'v1' ? 403 : 500];
    const accessToken = randomUUID();
    tokens.set(accessToken, Date.now() + fake.tokenTtl * 1000);
    return [200, { accessToken, tokenTtl: fake.tokenTtl }];
  }

  const instanceKey = ({ namespace, group, serviceName, ip, port }) =>
    [namespace, group, serviceName, ip, port].join();
  const configKey = ({ namespace, group, dataId }) => [namespace, group, dataId].join();

  function register(params) {
    instances.set(instanceKey(params), params);
    return 'ok';
  }

  function remove(params) {
    instances.delete(instanceKey(params));
    return 'ok';
  }

  function hosts({ namespace, group, serviceName }) {
    return [...instances.values()]
      .filter(
        (each) => each.namespace === namespace && each.group === group && each.serviceName === serviceName,
      )
      .filter(({ enabled }) => enabled !== 'false')
      .map(({ ip, port, weight = 1, healthy, clusterName = 'DEFAULT', metadata = '{}' }) => ({
        ip,
        port: Number(port),
        weight: Number(weight),
        healthy: healthy !== 'false',
        enabled: true,
        clusterName,
        metadata: JSON.parse(metadata),
      }));
  }

  function servicePage({ namespace, pageNo, pageSize }, isInGroup) {
    const inScope = [...instances.values()].filter(
      (each) => each.namespace === namespace && isInGroup(each.group),
    );
    const all = new Map(
      inScope.map(({ serviceName: name, group }) => [group + name, { name, groupName: group }]),
    );
    return { total: all.size, items: [...all.values()].slice((pageNo - 1) * pageSize, pageNo * pageSize) };
  }

  function publish(params) {
    configs.set(configKey(params), params.content);
    fake.announceChange();
    return true;
  }

  async function listen(params, { headers, nextChange }) {
    const watched = params['Listening-Configs'].split('\x01').filter(Boolean);
    const hasChanged = (entry) => {
      const [dataId, group, known, namespace = 'public'] = entry.split('\x02');
      return md5(configs.get(configKey({ namespace, group, dataId }))) !== known;
    };
    while (headers['long-pulling-timeout'] && !watched.some(hasChanged) && (await nextChange()));
    return [200, encodeURIComponent(watched.filter(hasChanged).join('\x01'))];
  }

  const v1 = {
    'GET /v1/ns/service/list': (params) => {
      const { total, items } = servicePage(params, (group) => group === params.group);
      return [
        200,
        { count: fake.countsOnlyThePage ? items.length : total, doms: items.map(({ name }) => name) },
      ];
    },
    'GET /v1/ns/instance/list': (params) => [200, { hosts: hosts(params) }],
    'POST /v1/ns/instance': (params) => [200, register(params)],
    'DELETE /v1/ns/instance': (params) => [200, remove(params)],
    'PUT /v1/ns/instance/beat': (params) => [
      200,
      { code: instances.has(instanceKey(params)) ? 10200 : 20404 },
    ],
    'GET /v1/cs/configs': (params) => {
      const content = configs.get(configKey(params));
      return content ? [200, content, { 'content-md5': md5(content) }] : [404, 'config data not exist\n'];
    },
    'POST /v1/cs/configs': (params) => [200, publish(params)],
    'DELETE /v1/cs/configs': (params) => [200, publish(params)],
    'POST /v1/cs/configs/listener': listen,
  };

  const v3 = {
    'GET /v3/admin/ns/service/list': (params) => {
      const { total, items } = servicePage(params, (group) => group.includes(params.groupNameParam ?? ''));
      return ok({ totalCount: total, pageItems: items });
    },
    'GET /v3/client/ns/instance/list': (params) => {
      const clusters = (params.clusterName || 'DEFAULT').split(',').filter(Boolean);
      return ok(hosts(params).filter((host) => clusters.length === 0 || clusters.includes(host.clusterName)));
    },
    'POST /v3/client/ns/instance': (params) => {
      if (params.heartBeat !== 'true') return ok(register(params));
      return instances.has(instanceKey(params)) ? ok('ok') : [200, { code: 21003 }];
    },
    'DELETE /v3/client/ns/instance': (params) => ok(remove(params)),
    'GET /v3/client/cs/config': (params) => {
      const content = configs.get(configKey(params));
      return content ? ok({ content, md5: md5(content) }) : [200, { code: 20004, data: null }];
    },
    'POST /v3/admin/cs/config': (params) => ok(publish(params)),
    'DELETE /v3/admin/cs/config': (params) => ok(publish(params)),
  };

  return Object.assign(fake, { api, account, tokens, tokenTtl: 18_000, countsOnlyThePage: false });
}
