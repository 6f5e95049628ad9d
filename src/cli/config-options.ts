import { InvalidArgumentError, Option, type Command } from 'commander';
import type { GatewayOptions } from '../app/router.js';
import { UsageError } from './usage-error.js';

/** Properties given as `--server.port=80`. */
export type Overrides = Record<string, string>;

export interface ConfigFlags {
  config?: string[];
  profile?: string[];
  port?: number;
}

/** Takes Spring's `--a.b=c` arguments out of a command line. No flag of ours has a dot in its name. */
export function splitOverrides(all: readonly string[]): { args: string[]; overrides: Overrides } {
  const args: string[] = [];
  const overrides: Overrides = {};
  for (const arg of all) {
    const [, name, value = ''] = /^--([\w-]+[.[][^=]*)=(.*)$/s.exec(arg) ?? [];
    if (name === undefined) args.push(arg);
    // Spring joins the values of a repeated argument into a list.
    else overrides[name] = Object.hasOwn(overrides, name) ? `${overrides[name]},${value}` : value;
  }
  return { args, overrides };
}

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Commander would keep only the last value of an option that takes one. */
export function refuseRepeats(command: Command): Command {
  for (const option of command.options.filter(({ required, parseArg }) => required && parseArg !== collect)) {
    const values = new Set<string>();
    command.on(`option:${option.name()}`, (value: string) => {
      if (values.add(value).size > 1) throw new UsageError(`${option.long} takes one value. Give it once.`);
    });
  }
  return command;
}

/** For a command that reads no configuration. A value may be a secret, so only the name is printed. */
export function refuseOverrides(overrides: Overrides, command: string): void {
  const [name] = Object.keys(overrides);
  if (name !== undefined)
    throw new UsageError(`Unknown option --${name}: "${command}" reads no configuration.`);
}

export function withConfigFlags(command: Command): Command {
  return command
    .option('-c, --config <file>', 'a file or folder to read; may be repeated, and the last wins', collect)
    .option('--profile <name>', 'a profile to activate; may be repeated', collect)
    .addHelpText('after', '\nAny property can be set with --a.b=c, or with the environment variable A_B.');
}

export function portOption(): Option {
  return new Option('--port <number>', 'the port to listen on; 0 picks a free one').argParser((text) => {
    if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
    throw new InvalidArgumentError('A port is a whole number from 0 to 65535.');
  });
}

export function gatewayOptions({ config, profile, port }: ConfigFlags, overrides: Overrides): GatewayOptions {
  const properties = port === undefined ? overrides : { ...overrides, 'server.port': port };
  return { files: config, profiles: profile, properties };
}

/** For commands whose standard output is their result. */
export const noLog: GatewayOptions['log'] = { write: () => {} };
