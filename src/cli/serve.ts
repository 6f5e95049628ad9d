import { isIP } from 'node:net';
import { parse } from 'node:path';
import { Command } from 'commander';
import { splitServiceUrl } from '../config/settings/service-url.js';
import {
  gatewayOptions,
  portOption,
  withConfigFlags,
  type ConfigFlags,
  type Overrides,
} from './config-options.js';
import { namedArguments } from './named-arguments.js';
import { UsageError } from './usage-error.js';

export function serveCommand(overrides: Overrides): Command {
  return withConfigFlags(new Command('serve'))
    .description('run the gateway; with no service and no -c, look for application.* as Spring does')
    .argument('[services...]', 'each as [NAME=]URL, or [NAME=]FILE to mock a document; served at /NAME/**')
    .addOption(portOption())
    .action(async (services: string[], flags: ConfigFlags) => {
      const named = await Promise.all(namedArguments(services, nameOfService).map(serviceProperties));
      const properties = { ...Object.fromEntries(named.flat()), ...overrides };
      const files = flags.config ?? (services.length > 0 ? [] : undefined);
      const { runUntilStopped } = await import('./run-until-stopped.js');
      await runUntilStopped({ ...gatewayOptions(flags, properties), files });
      process.exit();
    });
}

/** A document may be at any path, so a URL that does not say what it is gets one request. */
async function serviceProperties([name, address]: [string, string]): Promise<[string, string][]> {
  const key = `gatefold.services[${name}]`;
  const url = /^https?:/i.test(address) ? URL.parse(address) : null;
  if (!url || url.pathname === '/' || splitServiceUrl(url).docsPath || !(await givesDocument(url)))
    return [[key, address]];
  return [
    [key, url.origin],
    [`gatefold.docs.services[${name}].docs-path`, url.pathname],
  ];
}

async function givesDocument(url: URL): Promise<boolean> {
  try {
    const { request } = await import('../net/client.js');
    const { body } = await request({
      url: url.href,
      timeout: 5000,
      maxSize: 32 * 1024 ** 2,
      readsOnlySuccess: true,
    });
    return /(^|[{,]\s*")(openapi|swagger)"?\s*:\s*["']?[23]\./m.test(String(body));
  } catch {
    return false;
  }
}

/** `orders` for http://orders.internal, and `service-3000` for an address that says nothing. */
function nameOfService(address: string): string {
  const url = /^\w+:\/\//.test(address) ? URL.parse(address) : undefined;
  if (!url) {
    const { name } = parse(address);
    if (/^(application|bootstrap)\b/.test(name))
      throw new UsageError(`To read a configuration, write: -c ${address}`);
    return name.replace(/[^\p{L}\p{N}_-]+/gu, '-').replace(/^[-_]+/, '') || 'service';
  }
  const { hostname, port } = url;
  if (hostname === 'localhost' || hostname.startsWith('[') || isIP(hostname))
    return port ? `service-${port}` : 'service';
  const labels = hostname.split('.');
  return labels.find((label) => label !== 'www' && label !== 'api') ?? labels[0]!;
}
