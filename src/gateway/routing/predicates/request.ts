import { z } from 'zod';
import { javaRegex } from '../../../config/java-regex.js';
import { headerName, httpMethod, text } from '../arguments.js';
import type { BuildContext } from '../component.js';
import { definePredicate } from '../predicate.js';

/** Gives the test of whether any of some values matches. Without a regex, being there is enough. */
function anyMatch(
  regexp: string | undefined,
  { warn }: BuildContext,
): (values: readonly string[]) => boolean {
  if (regexp === undefined) return (values) => values.length > 0;
  const regex = javaRegex(regexp, { whole: true, warn });
  return (values) => values.some((value) => regex.test(value));
}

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
  args: z.object({ header: headerName, regexp: z.string().optional() }),
  create(args, context) {
    const matches = anyMatch(args.regexp, context);
    return {
      requires: { in: 'header', name: args.header, regexp: args.regexp },
      test: ({ headers }) => matches(headers.getAll(args.header).flatMap(listItems)),
    };
  },
});

export const cookie = definePredicate({
  name: 'Cookie',
  shortcut: ['name', 'regexp'],
  args: z.object({ name: text, regexp: z.string().optional() }),
  create({ name, regexp }, context) {
    const matches = anyMatch(regexp, context);
    return { requires: { in: 'cookie', name, regexp }, test: (exchange) => matches(exchange.cookies(name)) };
  },
});

export const query = definePredicate({
  name: 'Query',
  shortcut: ['param', 'regexp', 'predicate'],
  args: z.object({ param: text, regexp: z.string().optional(), predicate: z.string().optional() }),
  create({ param, regexp, predicate }, context) {
    if (predicate)
      throw new Error('its "predicate" is a Java bean. Use "regexp", or a predicate from a plugin');
    const matches = anyMatch(regexp, context);
    const requires = { in: 'query', name: param, regexp } as const;
    if (regexp === undefined) return { requires, test: (exchange) => matches(exchange.queryValues(param)) };
    // In Spring a name without "=" has no value, so not even `.*` matches it.
    const valuesIn = (query: string): string[] =>
      new URLSearchParams(
        query
          .slice(1)
          .split('&')
          .filter((pair) => pair.includes('='))
          .join('&'),
      ).getAll(param);
    return { requires, test: (exchange) => matches(valuesIn(exchange.query)) };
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
