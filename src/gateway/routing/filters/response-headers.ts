import { z } from 'zod';
import { javaRegex } from '../../../config/java-regex.js';
import { javaReplacer, unescapeDollar } from '../../../config/java-replace.js';
import { headerName, headerValue, text } from '../arguments.js';
import { defineFilter } from '../filter.js';
import { headerBytes, headerTemplate } from './template.js';

const nameAndValue = z.object({ name: headerName, value: headerValue.transform(headerTemplate) });

export const addResponseHeader = defineFilter({
  name: 'AddResponseHeader',
  shortcut: ['name', 'value', 'override'],
  args: nameAndValue.extend({ override: z.boolean().default(true) }),
  create: ({ name, value, override }) => ({
    response({ headers }, exchange) {
      if (override || headers.getAll(name).every((each) => each.trim() === ''))
        headers.append(name, value(exchange));
    },
  }),
});

export const setResponseHeader = defineFilter({
  name: 'SetResponseHeader',
  shortcut: ['name', 'value'],
  args: nameAndValue,
  create: ({ name, value }) => ({ response: ({ headers }, exchange) => headers.set(name, value(exchange)) }),
});

export const removeResponseHeader = defineFilter({
  name: 'RemoveResponseHeader',
  shortcut: ['name'],
  args: z.object({ name: headerName }),
  create: ({ name }) => ({ response: ({ headers }) => headers.delete(name) }),
});

export const rewriteResponseHeader = defineFilter({
  name: 'RewriteResponseHeader',
  shortcut: ['name', 'regexp', 'replacement'],
  args: z.object({ name: headerName, regexp: text, replacement: headerValue }),
  create({ name, regexp, replacement }, { warn }) {
    const rewrite = javaReplacer(regexp, headerBytes(unescapeDollar(replacement)), warn);
    return { response: ({ headers }) => headers.set(name, ...headers.getAll(name).map(rewrite)) };
  },
});

const strategies = {
  RETAIN_FIRST: (values: string[]) => values.slice(0, 1),
  RETAIN_LAST: (values: string[]) => values.slice(-1),
  RETAIN_UNIQUE: (values: string[]) => [...new Set(values)],
};

export const dedupeResponseHeader = defineFilter({
  name: 'DedupeResponseHeader',
  shortcut: ['name', 'strategy'],
  args: z.object({
    name: text,
    strategy: z.enum(['RETAIN_FIRST', 'RETAIN_LAST', 'RETAIN_UNIQUE']).default('RETAIN_FIRST'),
  }),
  create({ name, strategy }, { warn }) {
    const names = name.split(/\s+/);
    const misplaced = names.find((each) => Object.hasOwn(strategies, each));
    if (misplaced)
      warn('misplaced-argument', `${misplaced} is read as a header name. Put a comma before it.`);
    return {
      response({ headers }) {
        for (const each of names) headers.set(each, ...strategies[strategy](headers.getAll(each)));
      },
    };
  },
});

export const rewriteLocationResponseHeader = defineFilter({
  name: 'RewriteLocationResponseHeader',
  shortcut: ['stripVersion', 'locationHeaderName', 'hostValue', 'protocols'],
  args: z.object({
    stripVersion: z.enum(['NEVER_STRIP', 'AS_IN_REQUEST', 'ALWAYS_STRIP']).default('AS_IN_REQUEST'),
    locationHeaderName: headerName.default('Location'),
    hostValue: headerValue.optional(),
    protocols: text.default('https?|ftps?'),
  }),
  create({ stripVersion, locationHeaderName, hostValue, protocols }) {
    const authority = String.raw`(?<=^(?:${protocols})://)[^:/]+(?::\d+)?`;
    const keepingVersion = javaRegex(`${authority}(?=/)`);
    const droppingVersion = javaRegex(String.raw`${authority}(?:/v\d+)?(?=/)`);
    const strips = (path: string): boolean =>
      stripVersion === 'AS_IN_REQUEST' ? !/^\/v\d+\//.test(path) : stripVersion === 'ALWAYS_STRIP';

    return {
      // The path and Host count as they are at this point of the chain, before later filters edit them.
      async around(exchange, next) {
        const pattern = strips(exchange.path) ? droppingVersion : keepingVersion;
        const host = hostValue ?? exchange.headers.get('host');
        const reply = await next(exchange);
        const location = reply.headers.get(locationHeaderName);
        if (location !== undefined && host !== undefined && !reply.final) {
          reply.headers.set(
            locationHeaderName,
            location.replace(pattern, () => host),
          );
        }
        return reply;
      },
    };
  },
});
