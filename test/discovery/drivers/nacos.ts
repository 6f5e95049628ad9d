import { loginPaths } from '../fakes/nacos.js';
import { send } from './send.js';

const paths = {
  v1: { instance: '/v1/ns/instance', config: '/v1/cs/configs' },
  v3: { instance: '/v3/client/ns/instance', config: '/v3/admin/cs/config' },
};

/** Test instances send no heartbeats. */
const longLived = { 'preserved.heart.beat.timeout': '3600000', 'preserved.ip.delete.timeout': '3600000' };

/** Works a Nacos server, real or fake, through its HTTP API. The default namespace is not used. */
export function nacosDriver(server) {
  const namespace = 'staging';
  let login;

  async function call(path, { query, ...request }) {
    login ??= send(`${server.url}/nacos${loginPaths[server.api]}`, { method: 'POST', form: server.account });
    const { accessToken } = await login;
    const answer = await send(`${server.url}/nacos${path}`, { ...request, query: { ...query, accessToken } });
    if (answer.code) throw new Error(`${path} answered ${JSON.stringify(answer)}`);
    return answer;
  }

  const instanceCall = (method, serviceName, query, suffix = '') =>
    call(paths[server.api].instance + suffix, {
      method,
      query: { namespaceId: namespace, serviceName, ...query },
    });

  function configFields(dataId, { group = 'DEFAULT_GROUP', namespaceId = namespace } = {}) {
    return server.api === 'v1'
      ? { dataId, group, tenant: namespaceId }
      : { dataId, groupName: group, namespaceId };
  }

  const connection = (password = server.account.password) => ({
    'spring.cloud.nacos.username': server.account.username,
    'spring.cloud.nacos.password': password,
    'gatefold.discovery.poll-interval': 100,
  });

  return {
    name: 'nacos',
    server,
    properties: (password) => ({
      ...connection(password),
      'spring.cloud.nacos.discovery.server-addr': `127.0.0.1:${server.port}`,
      'spring.cloud.nacos.discovery.namespace': namespace,
      'spring.cloud.nacos.discovery.heart-beat-interval': 200,
    }),
    configProperties: (password) => ({
      ...connection(password),
      'spring.cloud.nacos.config.server-addr': `127.0.0.1:${server.port}`,
      'spring.cloud.nacos.config.namespace': namespace,
    }),
    listed: async (name) => {
      const { hosts, data } = await instanceCall('GET', name, {}, '/list');
      return (hosts ?? data).map(({ ip, port }) => ({ host: ip, port }));
    },
    add: (name, { metadata, secure = false, up = true, ...fields }) => {
      const all = JSON.stringify({ ...longLived, ...metadata, secure: String(secure) });
      return instanceCall('POST', name, { ip: '127.0.0.1', healthy: up, metadata: all, ...fields });
    },
    remove: (name, port) => instanceCall('DELETE', name, { ip: '127.0.0.1', port }),
    publish: (dataId, content, scope) =>
      call(paths[server.api].config, { method: 'POST', form: { ...configFields(dataId, scope), content } }),
    withdraw: (dataId, scope) =>
      call(paths[server.api].config, { method: 'DELETE', query: configFields(dataId, scope) }),
  };
}
