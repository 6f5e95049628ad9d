import { z } from 'zod';
import { encodePath, percentEncode } from '../../../core/paths.js';
import type { Exchange } from '../../proxy/exchange.js';
import { headerName, text } from '../arguments.js';
import { defineFilter } from '../filter.js';
import { urlTemplate } from './template.js';

/** Spring applies these once the route's own URL is built, so they win over every path filter. */
const afterRouteUrl = 10_001;

/** Replaces the whole target. As in Spring, what is no http(s) URL is passed over. */
function redirect(exchange: Exchange, address: string | undefined): void {
  const url = URL.parse(address ?? '');
  if (!url || !/^https?:$/.test(url.protocol)) return;
  exchange.origin = url.origin;
  exchange.path = url.pathname;
  exchange.query = url.search;
}

export const requestHeaderToRequestUri = defineFilter({
  name: 'RequestHeaderToRequestUri',
  shortcut: ['name'],
  args: z.object({ name: headerName }),
  create({ name }, { warn }) {
    warn('client-chooses-upstream', `whoever can set ${name} can reach any host that the gateway can.`);
    return { order: afterRouteUrl, request: (exchange) => redirect(exchange, exchange.headers.get(name)) };
  },
});

export const setRequestUri = defineFilter({
  name: 'SetRequestUri',
  shortcut: ['template'],
  args: z.object({ template: text }),
  create({ template }) {
    const [, authority = '', rest = ''] =
      /^(\w+:\/\/[^/?{]*(?:\{[^{}]+\}[^/?{]+)*(?:\{[^{}]+\})?)?(.*)$/s.exec(template)!;
    // A variable inside the authority must not be able to end it, and so name another host.
    const expandAuthority = urlTemplate(authority, (value) => percentEncode(value, /[^\w.-]+/g));
    const expandRest = urlTemplate(rest, encodePath);
    return {
      order: afterRouteUrl,
      request: (exchange) => redirect(exchange, expandAuthority(exchange) + expandRest(exchange)),
    };
  },
});
