import { z } from 'zod';
import { headerName, httpMethod, text, wholeRegex } from '../arguments.js';
import { definePredicate } from '../predicate.js';

/** Without a regex, being there is enough. */
const anyMatches = (values: readonly string[], regexp: RegExp | undefined): boolean =>
  regexp ? values.some((value) => regexp.test(value)) : values.length > 0;

export const method = definePredicate({
  name: 'Method',
  shortcut: { list: 'methods' },
  args: z.object({ methods: z.array(httpMethod).min(1) }),
  create: ({ methods }) => ({ methods, test: (exchange) => methods.includes(exchange.method) }),
});

export const header = definePredicate({
  name: 'Header',
  shortcut: ['header', 'regexp'],
  args: z.object({ header: headerName, regexp: wholeRegex.optional() }),
  create: (args) => ({
    test(exchange) {
      const values = exchange.headers.getAll(args.header).flatMap((line) => line.split(','));
      return anyMatches(values.map((value) => value.trim()).filter((value) => value !== ''), args.regexp);
    },
  }),
});

export const cookie = definePredicate({
  name: 'Cookie',
  shortcut: ['name', 'regexp'],
  args: z.object({ name: text, regexp: wholeRegex }),
  create: ({ name, regexp }) => ({ test: (exchange) => anyMatches(exchange.cookies(name), regexp) }),
});

export const query = definePredicate({
  name: 'Query',
  shortcut: ['param', 'regexp', 'predicate'],
  args: z.object({ param: text, regexp: wholeRegex.optional(), predicate: z.string().optional() }),
  create({ param, regexp, predicate }) {
    if (predicate) throw new Error('its "predicate" is a Java bean. Use "regexp", or a predicate from a plugin');
    return { test: (exchange) => anyMatches(exchange.queryValues(param), regexp) };
  },
});

export const cloudFoundryRouteService = definePredicate({
  name: 'CloudFoundryRouteService',
  create: () => ({
    test: ({ headers }) =>
      ['X-CF-Forwarded-Url', 'X-CF-Proxy-Signature', 'X-CF-Proxy-Metadata'].every((name) => headers.has(name)),
  }),
});
