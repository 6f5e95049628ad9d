import { z } from 'zod';
import { parsed } from '../../../config/parsed.js';
import { headerName, headerValue } from '../arguments.js';
import { defineFilter } from '../filter.js';
import { headerTemplate } from './template.js';

const nameAndValue = z.object({ name: headerName, value: headerValue.transform(headerTemplate) });

export const addRequestHeader = defineFilter({
  name: 'AddRequestHeader',
  shortcut: ['name', 'value'],
  args: nameAndValue,
  create: ({ name, value }) => ({ request: (exchange) => exchange.headers.append(name, value(exchange)) }),
});

export const setRequestHeader = defineFilter({
  name: 'SetRequestHeader',
  shortcut: ['name', 'value'],
  args: nameAndValue,
  create: ({ name, value }) => ({ request: (exchange) => exchange.headers.set(name, value(exchange)) }),
});

const colonPair = parsed((pair) => {
  const [name, value, extra] = pair.split(':');
  if (value === undefined || extra !== undefined) throw new Error(`expected Name:value, but found "${pair}"`);
  return { name: name!.trim(), value: value.trim() };
}).pipe(nameAndValue);

export const addRequestHeadersIfNotPresent = defineFilter({
  name: 'AddRequestHeadersIfNotPresent',
  shortcut: { list: 'keyValues' },
  args: z.object({ keyValues: z.array(colonPair).min(1) }),
  create: ({ keyValues }) => ({
    request(exchange) {
      const { headers } = exchange;
      const absent = keyValues.filter(({ name }) =>
        headers.getAll(name).every((value) => value.trim() === ''),
      );
      for (const { name, value } of absent) headers.append(name, value(exchange));
    },
  }),
});

export const removeRequestHeader = defineFilter({
  name: 'RemoveRequestHeader',
  shortcut: ['name'],
  args: z.object({ name: headerName }),
  create: ({ name }) => ({ request: ({ headers }) => headers.delete(name) }),
});

export const mapRequestHeader = defineFilter({
  name: 'MapRequestHeader',
  shortcut: ['fromHeader', 'toHeader'],
  args: z.object({ fromHeader: headerName, toHeader: headerName }),
  create: ({ fromHeader, toHeader }) => ({
    request({ headers }) {
      for (const value of headers.getAll(fromHeader)) headers.append(toHeader, value);
    },
  }),
});

export const preserveHostHeader = defineFilter({
  name: 'PreserveHostHeader',
  create: () => ({
    request(exchange) {
      exchange.preserveHost = true;
    },
  }),
});

export const setRequestHostHeader = defineFilter({
  name: 'SetRequestHostHeader',
  shortcut: ['host'],
  args: z.object({ host: headerValue.transform(headerTemplate) }),
  create: ({ host }) => ({
    request(exchange) {
      exchange.headers.set('Host', host(exchange));
      exchange.preserveHost = true;
    },
  }),
});
