import { z } from 'zod';
import { duration } from '../../../config/units.js';
import { bufferReplyBody } from '../../proxy/body.js';
import { Exchange } from '../../proxy/exchange.js';
import { GatewayError } from '../../proxy/gateway-error.js';
import type { Reply } from '../../proxy/reply.js';
import { headerName, text } from '../arguments.js';
import type { BuildContext } from '../component.js';
import { defineFilter, type Next } from '../filter.js';
import { headerRemover } from '../header-spellings.js';

/** A refusal is passed on to the client, and a login page is the largest that it can be. */
const longestReply = 1024 ** 2;

/**
 * What describes a body or asks for a special reply has no place in the question, and a client must
 * not name another URL in the headers that auth services read besides ours.
 */
const removeFromQuestion = headerRemover([
  ...['Content-Length', 'Content-Type', 'Content-Encoding', 'Transfer-Encoding', 'Expect', 'Upgrade'],
  ...['Range', 'If-None-Match', 'If-Modified-Since', 'If-Match', 'If-Unmodified-Since'],
  ...['X-Forwarded-Method', 'X-Forwarded-Uri', 'X-Original-Method', 'X-Original-Uri', 'X-Original-Url'],
]);

function authService(uri: string, { destination }: BuildContext): { send: Next; url: string } {
  const [, origin, url = ''] = /^([a-z][\w+.:-]*:\/\/[^/?#@]+)([/?][!-"$-~]*)?$/i.exec(uri) ?? [];
  const send = origin && destination(origin);
  if (!send)
    throw new Error(
      'its uri must be such as http://auth:8080/check or lb://auth/check, with no password in it',
    );
  return { send, url: url.startsWith('/') ? url : `/${url}` };
}

/** The request as the auth service sees it, in the form that Traefik's and Caddy's forward auth use. */
function question(exchange: Exchange, url: string): Exchange {
  const { id, client, method, originalPath, query } = exchange;
  const headers = exchange.headers.clone();
  removeFromQuestion(headers);
  headers.append('X-Forwarded-Method', method);
  headers.append('X-Forwarded-Uri', originalPath + query);
  return new Exchange({ id, client, url, headers, cancellation: exchange.cancellation.child() });
}

async function ask(send: Next, asked: Exchange, timeout: number): Promise<Reply> {
  const timer = setTimeout(() => asked.cancellation.cancel(new Error(`no answer in ${timeout} ms`)), timeout);
  try {
    const { status, headers, body } = await send(asked);
    const whole = await bufferReplyBody(body, longestReply);
    if (status < 200 || status >= 500) throw new Error(`the auth service answered ${status}`);
    return { status, headers, body: whole, final: true };
  } catch (cause) {
    throw new GatewayError(503, 'Access cannot be checked at the moment', { cause });
  } finally {
    clearTimeout(timer);
  }
}

/** Asks the team's own auth service about each request, and goes on only after a 2xx. */
export const forwardAuth = defineFilter({
  name: 'ForwardAuth',
  shortcut: ['uri', 'userHeader'],
  args: z.object({
    uri: text,
    timeout: duration.pipe(z.number().positive()).default(2000),
    userHeader: headerName.optional(),
    responseHeaders: z.array(headerName).default([]),
  }),
  create({ uri, timeout, userHeader, responseHeaders }, context) {
    const { send, url } = authService(uri, context);
    const copied = userHeader ? [userHeader, ...responseHeaders] : responseHeaders;
    // The auth service must see the caller's credentials, even if its answer replaces them.
    const isCredential = (name: string): boolean => /^(authorization|cookie)$/i.test(name);
    const removeClientsOwn = headerRemover(copied.filter((name) => !isCredential(name)));

    return {
      request: ({ headers }) => removeClientsOwn(headers),
      async around(exchange, next) {
        const answer = await ask(send, question(exchange, url), timeout);
        if (answer.status >= 300) return answer;
        if (userHeader) {
          const user = answer.headers.get(userHeader);
          // Many Java services answer a refusal with 200 and an error code in the body.
          if (!user) throw new GatewayError(401, 'The auth service named no user');
          exchange.user = Buffer.from(user, 'latin1').toString();
        }
        for (const name of copied) exchange.headers.set(name, ...answer.headers.getAll(name));
        return next(exchange);
      },
    };
  },
});
