import { Command } from 'commander';
import { gatewayOptions, portOption, withConfigFlags } from './config-options.js';
import type { ConfigFlags, Overrides } from './config-options.js';

export function serveCommand(overrides: Overrides): Command {
  return withConfigFlags(new Command('serve'))
    .description('run the gateway; without -c, look for bootstrap.* and application.* as Spring does')
    .addOption(portOption())
    .action(async (flags: ConfigFlags) => {
      const { runUntilStopped } = await import('./run-until-stopped.js');
      await runUntilStopped(gatewayOptions(flags, overrides));
      process.exit();
    });
}
