import { z } from 'zod';
import { encodeRawPath, percentDecode, percentEncode } from '../../../core/paths.js';
import type { Exchange } from '../../proxy/exchange.js';
import { text } from '../arguments.js';
import { defineFilter } from '../filter.js';
import { urlTemplate } from './template.js';

const encodeParameter = (value: string): string => percentEncode(value, /[^\w\-.~!$'()*,;:@/?]+/g);

/** The raw `name=value` pairs that have another name. They keep their bytes. */
function pairsWithout({ query }: Exchange, name: string): string[] {
  const nameOf = (pair: string): string => percentDecode(pair.split('=', 1)[0]!.replaceAll('+', ' '));
  return query
    .slice(1)
    .split('&')
    .filter((pair) => pair !== '' && nameOf(pair) !== name);
}

export const addRequestParameter = defineFilter({
  name: 'AddRequestParameter',
  shortcut: ['name', 'value'],
  args: z.object({ name: text, value: text }),
  create({ name, value }) {
    const pair = urlTemplate(
      `${encodeParameter(name)}=${percentEncode(value, /#|%(?![\da-f]{2})/gi)}`,
      encodeParameter,
    );
    return {
      request(exchange) {
        const separator = exchange.query === '' ? '?' : /^\?$|&$/.test(exchange.query) ? '' : '&';
        exchange.query += separator + encodeRawPath(pair(exchange));
      },
    };
  },
});

export const removeRequestParameter = defineFilter({
  name: 'RemoveRequestParameter',
  shortcut: ['name'],
  args: z.object({ name: text }),
  create: ({ name }) => ({
    request(exchange) {
      const kept = pairsWithout(exchange, name);
      exchange.query = kept.length > 0 ? `?${kept.join('&')}` : '';
    },
  }),
});

export const rewriteRequestParameter = defineFilter({
  name: 'RewriteRequestParameter',
  shortcut: ['name', 'replacement'],
  args: z.object({ name: text, replacement: z.string() }),
  create: ({ name, replacement }) => ({
    request(exchange) {
      if (exchange.queryValues(name).length === 0) return;
      const pair = `${encodeParameter(name)}=${encodeParameter(replacement)}`;
      exchange.query = `?${[...pairsWithout(exchange, name), pair].join('&')}`;
    },
  }),
});
