import { reportTo } from '../../../config/problem.js';
import { defineFilter } from '../filter.js';
import { callerOf } from './caller.js';

export const tokenRelay = defineFilter({
  name: 'TokenRelay',
  shortcut: ['clientRegistrationId'],
  create(args: { clientRegistrationId?: string }, { settings, problems }) {
    if (!settings.security || args.clientRegistrationId) {
      const message =
        "it needs Java for a token from Spring Security's login. To pass on the caller's bearer token, write it with no " +
        'argument and set gatefold.security.rules. Or write it as a plugin (gatefold.plugins), or list it under gatefold.ignore.filters.';
      reportTo(problems).error('java-only-filter', message);
    }
    return {
      around(exchange, next) {
        const caller = callerOf(exchange);
        if (caller) exchange.headers.set('Authorization', `Bearer ${caller.token}`);
        return next(exchange);
      },
    };
  },
});
