import { isIP } from 'node:net';
import { parse } from 'node:path';
import { Command } from 'commander';
import { gatewayOptions, portOption, withConfigFlags } from './config-options.js';
import type { ConfigFlags, Overrides } from './config-options.js';
import { namedArguments } from './named-arguments.js';
import { UsageError } from './usage-error.js';

export function serveCommand(overrides: Overrides): Command {
  return withConfigFlags(new Command('serve'))
    .description('run the gateway; with no service and no -c, look for application.* as Spring does')
    .argument('[services...]', 'each as URL or NAME=URL, to be served at /NAME/** with no configuration')
    .addOption(portOption())
    .action(async (services: string[], flags: ConfigFlags) => {
      const properties = { ...overrides, ...namedArguments('gatefold.services', services, nameOfService) };
      const files = flags.config ?? (services.length > 0 ? [] : undefined);
      const { runUntilStopped } = await import('./run-until-stopped.js');
      await runUntilStopped({ ...gatewayOptions(flags, properties), files });
      process.exit();
    });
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
