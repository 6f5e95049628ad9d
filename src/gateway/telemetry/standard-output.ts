import type { DestinationStream } from 'pino';
import { messageOf } from '../../core/errors.js';

/** What may wait in memory for a reader that has stopped reading. */
const mostWaitingBytes = 4 * 1024 ** 2;

const ignore = (): void => {};

/**
 * Standard output as a log's destination. A line that cannot be written is lost, and nothing else is. Standard
 * error is told when that begins, and `onRecovery` gets the count when it ends.
 */
export function standardOutput(onRecovery: (lost: number) => void): DestinationStream {
  const { stdout } = process;
  let lost = 0;

  function lose(reason: string): void {
    if (lost++ === 0)
      console.error(`Log lines are being lost: standard output cannot be written (${reason}).`);
  }

  function afterWrite(error?: NodeJS.ErrnoException | null): void {
    if (error) {
      // The stream emits the error next, which ends a process that does not listen.
      if (!stdout.listeners('error').includes(ignore)) stdout.on('error', ignore);
      // A reader that has left on purpose, as `head` does, misses nothing.
      if (error.code !== 'EPIPE') lose(messageOf(error));
    } else if (lost > 0 && stdout.writableLength === 0) {
      const count = lost;
      lost = 0;
      onRecovery(count);
    }
  }

  return {
    write(line) {
      if (stdout.writableLength > mostWaitingBytes) lose('its reader does not keep up');
      else stdout.write(line, afterWrite);
    },
  };
}
