import type { buildConnector } from 'undici';

interface Parser {
  onHeadersComplete(status: number, isUpgrade: boolean, keepsAlive: boolean): number;
}

/**
 * A client must pass over a `100 Continue` that it did not ask for (RFC 9110, 15.2), and some services send one
 * for every upload. undici passes over every other 1xx, but ends the connection at a 100, and has no option for
 * it. So the parser that it has just put on the socket is shown a 102 instead.
 *
 * That parser is private, so package.json names one exact version of undici. Before you raise it, run
 * test/proxy/reply-bytes.test.ts, which fails if the patch no longer works.
 */
export function passingOverContinue(connect: buildConnector.connector): buildConnector.connector {
  return (options, callback) =>
    connect(options, (...outcome) => {
      callback(...outcome);
      const [, socket] = outcome;
      const key = Object.getOwnPropertySymbols(socket ?? {}).find(
        ({ description }) => description === 'parser',
      );
      const parser = key && (Reflect.get(socket!, key) as Parser | null);
      if (parser?.onHeadersComplete) parser.onHeadersComplete = onHeadersComplete;
    });
}

function onHeadersComplete(this: Parser, status: number, isUpgrade: boolean, keepsAlive: boolean): number {
  const original = Object.getPrototypeOf(this) as Parser;
  return original.onHeadersComplete.call(this, status === 100 ? 102 : status, isUpgrade, keepsAlive);
}
