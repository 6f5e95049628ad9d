import { z } from 'zod';
import { dataSize } from '../../../config/units.js';
import { finalReply } from '../../proxy/reply.js';
import { headerName } from '../arguments.js';
import { defineFilter } from '../filter.js';

// The wording of both refusals is Spring's, since clients may read it from the header.

function readableSize(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  const power = Math.min(6, Math.floor(Math.log10(bytes) / 3));
  return `${(bytes / 1000 ** power).toFixed(1)} ${'kMGTPE'[power - 1]}B`;
}

export const requestSize = defineFilter({
  name: 'RequestSize',
  shortcut: ['maxSize'],
  args: z.object({ maxSize: dataSize.default(5_000_000) }),
  create: ({ maxSize }) => ({
    around(exchange, next) {
      const size = Number(exchange.headers.get('content-length') ?? 0);
      if (size <= maxSize) return next(exchange);
      const sizes = `Request size is ${readableSize(size)} where permissible limit is ${readableSize(maxSize)}`;
      return Promise.resolve(
        finalReply(413, { errorMessage: `Request size is larger than permissible limit. ${sizes}` }),
      );
    },
  }),
});

export const requestHeaderSize = defineFilter({
  name: 'RequestHeaderSize',
  shortcut: ['maxSize'],
  args: z.object({ maxSize: dataSize.default(16_000), errorHeaderName: headerName.default('errorMessage') }),
  create: ({ maxSize, errorHeaderName }) => ({
    around(exchange, next) {
      const sizes = new Map<string, { name: string; size: number }>();
      for (const [name, value] of exchange.headers) {
        const entry = sizes.get(name.toLowerCase()) ?? { name, size: name.length };
        sizes.set(name.toLowerCase(), { ...entry, size: entry.size + value.length });
      }
      const complaints = [...sizes.values()]
        .filter(({ size }) => size > maxSize)
        .map(({ name, size }) => ` Request Header/s size for '${name}' is ${size}B.`);
      if (complaints.length === 0) return next(exchange);
      const message = `Request Header/s size is larger than permissible limit (${maxSize}B).${complaints.join('')}`;
      return Promise.resolve(finalReply(431, { [errorHeaderName]: message }));
    },
  }),
});
