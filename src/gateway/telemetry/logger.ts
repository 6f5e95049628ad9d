import { createRequire } from 'node:module';
import { pino, type DestinationStream, type Logger } from 'pino';
import type { PinoPretty } from 'pino-pretty';
import { printable, printableJson, printableLines } from '../../config/printable.js';
import { withoutUserInfo } from '../../config/secrets.js';
import type { LogSettings } from '../../config/settings/operations.js';
import { messageOf } from '../../core/errors.js';
import { standardOutput } from './standard-output.js';

/** Writes one JSON object a line, or readable lines when standard output is a terminal. */
export function createLogger({ level, format }: LogSettings, destination?: DestinationStream): Logger {
  const isReadable = format === 'text' || (format === 'auto' && process.stdout.isTTY);
  const output = standardOutput((lost) => logger.error({ lost }, `${lost} log line(s) could not be written`));
  const logger = pino(
    {
      level,
      base: { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError, error: describeError },
      hooks: { streamWrite: (line) => printableJson(withoutUserInfo(line)) },
    },
    destination ?? (isReadable ? asReadableLines(output) : output),
  );
  return logger;
}

function asReadableLines(output: DestinationStream): DestinationStream {
  const { prettyFactory } = createRequire(import.meta.url)('pino-pretty') as typeof PinoPretty;
  const prettify = prettyFactory({ ignore: 'pid', singleLine: true, translateTime: 'SYS:HH:MM:ss' });
  const asText = (key: string, value: unknown): unknown =>
    typeof value !== 'string' ? value : key === 'stack' ? printableLines(value) : printable(value);
  return { write: (line) => output.write(prettify(JSON.parse(line, asText))) };
}

/** Only these fields, because HTTP and Redis clients hang the request, credentials and all, on their errors. */
function describeError(error: unknown): unknown {
  if (typeof error !== 'object' || error === null) return error;
  const { name, code, stack, cause } = error as NodeJS.ErrnoException;
  return { type: name, code, message: messageOf(error), stack, cause: cause ? messageOf(cause) : undefined };
}
