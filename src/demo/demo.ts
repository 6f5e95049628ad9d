import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { accountsService } from './accounts/service.js';
import { booksService } from './books/service.js';
import { CONTEXT_PATH, ordersService } from './orders/service.js';

export interface DemoServices {
  /** The gateway's configuration for them. */
  properties: object;
  close(): Promise<void>;
}

/** The three services of a small bookshop, on free loopback ports. They keep their data in memory. */
export async function startDemoServices(): Promise<DemoServices> {
  const services = await Promise.all([
    start('books', booksService(), ['StripPrefix=1']),
    start('accounts', accountsService(), ['StripPrefix=1']),
    start('orders', ordersService(), ['StripPrefix=1', `PrefixPath=${CONTEXT_PATH}`]),
  ]);
  return {
    properties: {
      'spring.cloud.gateway.routes': services.map(({ route }) => route),
      'gatefold.traffic.enabled': true,
    },
    async close() {
      await Promise.all(services.map(({ stop }) => stop()));
    },
  };
}

async function start(id: string, app: RequestListener, filters: string[]) {
  const server = createServer(app);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  return {
    route: { id, uri: `http://127.0.0.1:${port}`, predicates: [`Path=/${id}/**`], filters },
    stop: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}
