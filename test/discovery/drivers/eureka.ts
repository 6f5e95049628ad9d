import { account, basicAuth } from '../fakes/fake-server.js';
import { send } from './send.js';

export const zoneOf = ({ port }, password = account.password) =>
  `http://${account.username}:${password}@127.0.0.1:${port}/eureka/`;

/** Works a Eureka server, real or fake, through its HTTP API. */
export function eurekaDriver(server) {
  const call = (path, request) =>
    send(`${server.url}/eureka/apps/${path}`, { headers: { authorization: basicAuth }, ...request });

  async function listed(name) {
    const { application } = (await call('')).applications;
    const instances = application.find((app) => app.name === name.toUpperCase())?.instance ?? [];
    return instances.map(({ instanceId, hostName, port }) => ({
      id: instanceId,
      host: hostName,
      port: port.$,
    }));
  }

  return {
    name: 'eureka',
    server,
    listed,
    properties: (password) => ({
      'eureka.client.service-url.defaultZone': zoneOf(server, password),
      'eureka.client.registry-fetch-interval-seconds': '100ms',
      'eureka.instance.lease-renewal-interval-in-seconds': '200ms',
    }),
    add: (name, { port, metadata = {}, secure = false, up = true, ...fields }) => {
      const instance = {
        instanceId: `${name}-${port}`,
        app: name.toUpperCase(),
        hostName: '127.0.0.1',
        ipAddr: '127.0.0.1',
        vipAddress: name,
        status: up ? 'UP' : 'DOWN',
        port: { $: secure ? 80 : port, '@enabled': 'true' },
        securePort: { $: secure ? port : 443, '@enabled': String(secure) },
        dataCenterInfo: { '@class': 'com.netflix.appinfo.InstanceInfo$DefaultDataCenterInfo', name: 'MyOwn' },
        metadata,
        ...fields,
      };
      return call(instance.app, { method: 'POST', json: { instance } });
    },
    remove: async (name, port) => {
      const { id } = (await listed(name)).find((instance) => instance.port === port);
      await call(`${name.toUpperCase()}/${id}`, { method: 'DELETE' });
    },
  };
}
