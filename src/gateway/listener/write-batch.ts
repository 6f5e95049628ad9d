let waiting: (() => void)[] = [];

function runAll(): void {
  const writes = waiting;
  waiting = [];
  for (const write of writes) write();
}

/**
 * Runs `write`, which must not throw, once this turn of the event loop has read its sockets. Under load,
 * writing a turn's replies back to back costs far less than writing each between two reads, or in an
 * Immediate of its own. An idle gateway ends its turn at once, so nothing waits.
 */
export function inWriteBatch(write: () => void): void {
  if (waiting.push(write) === 1) setImmediate(runAll);
}
