import type { Filter, Next } from './filter.js';

function withResponseHook(filter: Filter, next: Next, seesFinalReplies: boolean): Next {
  return async (exchange) => {
    const reply = await next(exchange);
    if (seesFinalReplies || !reply.final) filter.response!(reply, exchange);
    return reply;
  };
}

/** Composes filters once, when the table is built. A hook that a filter lacks costs a request nothing. */
export function chain(filters: readonly (Filter & { isGlobal: boolean })[], target: Next): Next {
  return filters.reduceRight<Next>((next, filter) => {
    const wrapped: Next = filter.around ? async (exchange) => filter.around!(exchange, next) : next;
    const answered = filter.response ? withResponseHook(filter, wrapped, filter.isGlobal) : wrapped;
    if (!filter.request) return answered;
    return (exchange) => {
      try {
        filter.request!(exchange);
      } catch (error) {
        return Promise.reject(error as Error);
      }
      return answered(exchange);
    };
  }, target);
}
