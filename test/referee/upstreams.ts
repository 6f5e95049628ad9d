import { createServer } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { freePort, serve } from '../support/http.js';

/**
 * The services behind both gateways. `echo` and `other` note what arrives and answer as scripted,
 * `silent` never answers, and nothing listens at `refusing`.
 */
export async function startUpstreams() {
  let arrivals = [];
  let replies = [];

  const scripted = (name) => async (request, response) => {
    const { method, url, rawHeaders } = request;
    arrivals.push({ name, method, url, rawHeaders, bytes: await buffer(request) });
    const reply = replies.length > 1 ? replies.shift() : replies[0];
    if (reply === 'hang-up') return request.socket.destroy();
    const { status = 200, headers = {}, body = '' } = reply;
    response.statusCode = status;
    for (const [header, value] of Object.entries(headers)) response.setHeader(header, value);
    // A kept connection would let a gateway mistake a hang-up for an idle close, and send again.
    response.shouldKeepAlive = false;
    response.end(body);
  };

  const ports = {
    echo: (await serve(scripted('echo'))).port,
    other: (await serve(scripted('other'))).port,
    silent: (await serve(createServer((socket) => socket.resume().on('error', () => {})))).port,
    refusing: await freePort(),
  };
  const addresses = Object.entries(ports).map(([name, port]) => [`<${name}>`, `127.0.0.1:${port}`]);

  return {
    /** Replaces names such as `<echo>` by addresses. */
    expand: (text) => addresses.reduce((result, [name, address]) => result.replaceAll(name, address), text),
    /** Replaces addresses by their names. */
    abbreviate: (text) =>
      addresses.reduce((result, [name, address]) => result.replaceAll(address, name), text),
    /** Sets the replies to come, the last one repeating, and gives the list that arrivals will be added to. */
    script(nextReplies) {
      replies = [...nextReplies];
      arrivals = [];
      return arrivals;
    },
  };
}
