import { createHash, timingSafeEqual } from 'node:crypto';

const digest = (text) => createHash('sha256').update(text).digest();
const tenantOf = (exchange) => exchange.headers.get('X-Tenant');

/** @type {import('gatefold').Plugin} */
export default function access(gateway) {
  gateway.filter({
    name: 'ApiKey',
    shortcut: ['header', 'key'],
    create({ header, key }) {
      // What is thrown here stops start-up, with the file and line of the filter.
      if (!header || !key) throw new Error('write it as ApiKey=HEADER, KEY');
      return {
        async around(exchange, next) {
          const given = exchange.headers.get(header) ?? '';
          if (!timingSafeEqual(digest(given), digest(key))) return gateway.reply(401);
          exchange.headers.delete(header);
          return next(exchange);
        },
      };
    },
  });

  gateway.predicate({
    name: 'Tenant',
    shortcut: { list: 'tenants' },
    create: ({ tenants }) => ({ test: (exchange) => tenants.includes(tenantOf(exchange)) }),
  });

  gateway.keyResolver('tenantKeyResolver', tenantOf);
}
