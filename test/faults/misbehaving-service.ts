import { createServer } from 'node:net';
import { serve } from '../support/http.js';
import { switchingProtocols } from './set-up.js';

const head = (...headers) => ['HTTP/1.1 200 OK', ...headers, '', ''].join('\r\n');
const sized = `${head('Content-Length: 2')}ok`;
const chunked = head('Transfer-Encoding: chunked');
const large = 512 * 1024;

/** After each of these the gateway has a whole answer, or knows that none will come. */
export const endingAnswers = {
  sized: (socket) => socket.write(sized),
  large: (socket) => socket.write(head(`Content-Length: ${large}`) + '.'.repeat(large)),
  trailers: (socket) => socket.write(`${chunked}2\r\nok\r\n0\r\nSum: 1\r\n\r\n`),
  late: (socket) => socket.write(chunked, () => setTimeout(() => socket.write('2\r\nok\r\n0\r\n\r\n'), 3)),
  interim: (socket) => socket.write(`HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 Hints\r\n\r\n${sized}`),
  'until-close': (socket) => socket.end(`HTTP/1.0 200 OK\r\n\r\n${'.'.repeat(large)}`),
  twice: (socket) => socket.write(sized + sized),
  'no-content': (socket) => socket.write('HTTP/1.1 204 No Content\r\nContent-Length: 2\r\n\r\nok'),
  'odd-header': (socket) =>
    socket.write(head('Content-Length: 0', 'Trailer: Sum', '__proto__: \xff'), 'latin1'),
  'odd-status': (socket) => socket.end('HTTP/1.1 042 Odd\r\n\r\n'),
  'interim-only': (socket) => socket.end('HTTP/1.1 100 Continue\r\nConnection: close\r\n\r\n'),
  'half-head': (socket) => socket.end('HTTP/1.1 200 OK\r\nContent-Le'),
  'half-body': (socket) => socket.end(`${head('Content-Length: 9')}ok`),
  'bad-chunk': (socket) => socket.write(`${chunked}2\r\nok\r\nzz\r\n`),
  nonsense: (socket) => socket.write('\0\x01 nonsense\r\n\r\n'),
  'switch-and-close': (socket) => socket.end(switchingProtocols),
  'switch-and-reset': (socket) => socket.write(switchingProtocols, () => socket.resetAndDestroy()),
  close: (socket) => socket.end(),
  reset: (socket) => socket.resetAndDestroy(),
};

/** These leave the client waiting. */
export const endlessAnswers = {
  silent: () => {},
  'head-only': (socket) => socket.write(chunked),
  flood: (socket) => socket.write(`${chunked}${large.toString(16)}\r\n${'.'.repeat(large)}\r\n`),
  switch: (socket) => socket.write(`${switchingProtocols}hello`),
};

/** Answers `/ROUTE/NAME` in the way of that name. It never closes a connection just because its peer has. */
export function serveMisbehaving() {
  const answers = { ...endingAnswers, ...endlessAnswers };
  return serve(
    createServer({ allowHalfOpen: true }, (socket) => {
      socket.on('error', () => {});
      socket.on('end', () => setTimeout(() => socket.destroy(), 60_000).unref());
      socket.on('data', (bytes) => {
        const name = /[A-Z] \/\w+\/([\w-]+) HTTP/.exec(bytes.toString('latin1'))?.[1];
        if (socket.writable) answers[name]?.(socket);
      });
    }),
  );
}
