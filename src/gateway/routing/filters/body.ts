import { promisify } from 'node:util';
import { brotliDecompress, gunzip, inflate } from 'node:zlib';
import { z } from 'zod';
import { bufferReplyBody, bufferRequest } from '../../proxy/body.js';
import { GatewayError } from '../../proxy/gateway-error.js';
import { text } from '../arguments.js';
import { defineFilter } from '../filter.js';
import { withoutFields } from './json-fields.js';

export const cacheRequestBody = defineFilter({
  name: 'CacheRequestBody',
  create: (_, { settings }) => ({
    async around(exchange, next) {
      await bufferRequest(exchange, settings.limits.bufferedBody);
      return next(exchange);
    },
  }),
});

const decoders = new Map([
  ['gzip', promisify(gunzip)],
  ['deflate', promisify(inflate)],
  ['br', promisify(brotliDecompress)],
]);

export const removeJsonAttributesResponseBody = defineFilter({
  name: 'RemoveJsonAttributesResponseBody',
  shortcut: { list: 'fieldList', flag: 'deleteRecursively' },
  args: z.object({ fieldList: z.array(text).min(1), deleteRecursively: z.boolean().default(false) }),
  create: ({ fieldList, deleteRecursively }, { settings: { limits } }) => ({
    async around(exchange, next) {
      const reply = await next(exchange);
      if (!/^application\/json\s*(;|$)/i.test(reply.headers.get('content-type') ?? '')) return reply;
      const bytes = await bufferReplyBody(reply.body, limits.bufferedBody);
      if (bytes.length === 0) return { ...reply, body: bytes };

      try {
        const decode = decoders.get(reply.headers.get('content-encoding')?.toLowerCase() ?? '');
        const plain = decode ? await decode(bytes, { maxOutputLength: limits.bufferedBody }) : bytes;
        const body = Buffer.from(
          withoutFields(new TextDecoder().decode(plain), fieldList, deleteRecursively),
        );
        reply.headers.delete('Content-Encoding');
        reply.headers.set('Content-Length', String(body.length));
        return { ...reply, body };
      } catch (error) {
        // Passing it on would show the very fields that are meant to be hidden.
        throw new GatewayError(500, "The service's reply could not be read as JSON", { cause: error });
      }
    },
  }),
});
