import { isIP } from 'node:net';
import { Command } from 'commander';
import { printable } from '../config/printable.js';
import { ConfigError } from '../config/problem.js';
import { encodeRawPath } from '../core/paths.js';
import { Exchange } from '../gateway/proxy/exchange.js';
import { HeaderList } from '../gateway/proxy/header-list.js';
import {
  collect,
  gatewayOptions,
  noLog,
  withConfigFlags,
  type ConfigFlags,
  type Overrides,
} from './config-options.js';
import { UsageError } from './usage-error.js';

interface ExplainFlags extends ConfigFlags {
  header?: string[];
  from: string;
}

const token = /^[\w!#$%&'*+.^`|~-]+$/;

export function explainCommand(overrides: Overrides): Command {
  return withConfigFlags(new Command('explain'))
    .description('show which route takes a request, and what its service receives; nothing is sent')
    .argument('<method>', 'such as GET')
    .argument('<url>', 'a path such as /orders/7?full=true, or a whole URL')
    .option('-H, --header <header>', 'such as "X-Tenant: 7"; may be repeated', collect)
    .option('--from <address>', "the client's IP address", '127.0.0.1')
    .action(async (method: string, url: string, flags: ExplainFlags) => {
      const exchange = exchangeFor(method, url, flags);
      const { openCheckedRouter } = await import('../app/gateway.js');
      const { trace } = await import('./trace.js');
      const router = await openCheckedRouter({
        ...gatewayOptions(flags, overrides),
        offline: true,
        log: noLog,
      });
      // A hub with no routes in its configuration has only the gateway to ask.
      await router.routeFinder.read(router.settings);
      const missing = router.routeFinder.problem(router.settings);
      if (missing?.severity === 'error') throw new ConfigError([missing]);
      const lines = trace(router, exchange);
      await router.close();
      process.stdout.write(`${lines.map(printable).join('\n')}\n`, () => process.exit());
    });
}

function exchangeFor(method: string, url: string, { header = [], from }: ExplainFlags): Exchange {
  if (!token.test(method)) throw new UsageError(`"${method}" is not a method such as GET.`);
  if (!isIP(from)) throw new UsageError(`"${from}" is not an IP address.`);
  // Not `new URL`, which would resolve the dot segments that the gateway refuses.
  const [, scheme = 'http', authority, target = ''] = /^(?:(https?):\/\/([^/?#]+))?([^#]*)/i.exec(url)!;
  if (!authority && !target.startsWith('/')) {
    throw new UsageError(`"${url}" is neither a path such as /orders/7 nor an http or https URL.`);
  }

  const headers = new HeaderList();
  for (const line of header) {
    const [, name = '', value = ''] = /^([^:]*):(.*)$/.exec(line) ?? [];
    if (!token.test(name)) throw new UsageError(`"${line}" is not a header such as "X-Tenant: 7".`);
    headers.append(name, value.trim());
  }
  const host = headers.get('Host') ?? authority ?? 'localhost';
  headers.set('Host', host);
  return new Exchange({
    method: method.toUpperCase(),
    url: encodeRawPath(target.startsWith('/') ? target : `/${target}`),
    headers,
    client: { address: from, port: 0, scheme: /s$/i.test(scheme) ? 'https' : 'http', host, prefix: '' },
  });
}
