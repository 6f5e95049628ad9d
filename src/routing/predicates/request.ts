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

const unquoted = (item: string): string => /^"(.*)"$/.exec(item)?.[1]?.replace(/\\(.)/g, '$1') ?? item;

/** The items of a header's comma list. As in Spring, quotes keep a comma and are no part of the value. */
const listItems = (line: string): string[] =>
  (line.match(/(?:"(?:[^"\\]|\\.?)*"?|[^",])+/g) ?? [])
    .map((item) => unquoted(item.trim()))
    .filter((item) => item !== '');

export const header = definePredicate({
  name: 'Header',
  shortcut: ['header', 'regexp'],
  args: z.object({ header: headerName, regexp: wholeRegex.optional() }),
  create: (args) => ({
    test: ({ headers }) => anyMatches(headers.getAll(args.header).flatMap(listItems), args.regexp),
  }),
});

export const cookie = definePredicate({
  name: 'Cookie',
  shortcut: ['name', 'regexp'],
  args: z.object({ name: text, regexp: wholeRegex.optional() }),
  create: ({ name, regexp }) => ({ test: (exchange) => anyMatches(exchange.cookies(name), regexp) }),
});

export const query = definePredicate({
  name: 'Query',
  shortcut: ['param', 'regexp', 'predicate'],
  args: z.object({ param: text, regexp: wholeRegex.optional(), predicate: z.string().optional() }),
  create({ param, regexp, predicate }) {
    if (predicate)
      throw new Error('its "predicate" is a Java bean. Use "regexp", or a predicate from a plugin');
    if (!regexp) return { test: (exchange) => exchange.queryValues(param).length > 0 };
    // In Spring a name without "=" has no value, so not even `.*` matches it.
    const valuesIn = (query: string): string[] =>
      new URLSearchParams(
        query
          .slice(1)
          .split('&')
          .filter((pair) => pair.includes('='))
          .join('&'),
      ).getAll(param);
    return { test: (exchange) => anyMatches(valuesIn(exchange.query), regexp) };
  },
});

export const cloudFoundryRouteService = definePredicate({
  name: 'CloudFoundryRouteService',
  create: () => ({
    test: ({ headers }) =>
      ['X-CF-Forwarded-Url', 'X-CF-Proxy-Signature', 'X-CF-Proxy-Metadata'].every((name) =>
        headers.has(name),
      ),
  }),
});
