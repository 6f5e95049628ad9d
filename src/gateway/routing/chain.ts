import type { Exchange } from '../proxy/exchange.js';
import type { Filter, Next } from './filter.js';

function withResponseHook(filter: Filter, next: Next, seesFinalReplies: boolean): Next {
  return (exchange) =>
    next(exchange).then((reply) => {
      const result: unknown =
        seesFinalReplies || !reply.final ? filter.response!(reply, exchange) : undefined;
      return result instanceof Promise ? result.then(() => reply) : reply;
    });
}

/** An async function here would cost each request a promise and three turns. */
function withAroundHook(filter: Filter, next: Next): Next {
  return (exchange) => {
    try {
      return Promise.resolve(filter.around!(exchange, next));
    } catch (error) {
      return Promise.reject(error as Error);
    }
  };
}

/** A plugin may have written the hook as an async function. Unawaited, its refusal would let the request pass. */
function withRequestHook(filter: Filter, next: Next): Next {
  const later = (hook: Promise<unknown>, exchange: Exchange): ReturnType<Next> =>
    hook.then(() => next(exchange));
  return (exchange) => {
    let result: unknown;
    try {
      result = filter.request!(exchange);
    } catch (error) {
      return Promise.reject(error as Error);
    }
    return result instanceof Promise ? later(result, exchange) : next(exchange);
  };
}

/** Composes filters once, when the table is built. A hook that a filter lacks costs a request nothing. */
export function chain(filters: readonly (Filter & { isGlobal: boolean })[], target: Next): Next {
  return filters.reduceRight<Next>((next, filter) => {
    const wrapped: Next = filter.around ? withAroundHook(filter, next) : next;
    const answered = filter.response ? withResponseHook(filter, wrapped, filter.isGlobal) : wrapped;
    return filter.request ? withRequestHook(filter, answered) : answered;
  }, target);
}
