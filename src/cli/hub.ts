import { Command } from 'commander';
import { gatewayOptions, portOption, withConfigFlags } from './config-options.js';
import type { ConfigFlags, Overrides } from './config-options.js';
import { namedArguments, withScheme } from './named-arguments.js';
import { UsageError } from './usage-error.js';

export function hubCommand(overrides: Overrides): Command {
  return withConfigFlags(new Command('hub'))
    .description('serve the documentation beside a gateway that you already have, and change nothing on it')
    .argument('<url>', "the gateway's address, such as http://gateway:8080")
    .argument('[prefixes...]', "services' paths on that gateway, each as /orders or NAME=/orders")
    .addOption(portOption())
    .action(async (url: string, prefixes: string[], flags: ConfigFlags) => {
      const properties: Overrides = { ...overrides, 'gatefold.hub.gateway': withScheme(url) };
      for (const [name, prefix] of namedArguments(prefixes, nameOfPrefix)) {
        properties[`gatefold.hub.prefixes[${name}]`] = prefix;
      }
      const { runUntilStopped } = await import('./run-until-stopped.js');
      await runUntilStopped({ ...gatewayOptions(flags, properties), files: flags.config ?? [] });
      process.exit();
    });
}

function nameOfPrefix(prefix: string): string {
  if (!prefix.startsWith('/'))
    throw new UsageError(`"${prefix}" is not a prefix such as /orders or shop=/orders.`);
  return prefix.split('/').findLast((segment) => !/^(v\d+|\**)$/.test(segment)) ?? 'api';
}
