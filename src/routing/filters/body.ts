import { promisify } from 'node:util';
import { brotliDecompress, gunzip, inflate } from 'node:zlib';
import { isLosslessNumber, parse, stringify } from 'lossless-json';
import { z } from 'zod';
import { bufferReplyBody, bufferRequest } from '../../proxy/body.js';
import { GatewayError } from '../../proxy/gateway-error.js';
import { text } from '../arguments.js';
import { defineFilter } from '../filter.js';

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

function removeFields(value: unknown, fields: readonly string[], recursively: boolean): void {
  if (typeof value !== 'object' || value === null || isLosslessNumber(value)) return;
  if (!Array.isArray(value)) for (const field of fields) Reflect.deleteProperty(value, field);
  if (recursively) for (const child of Object.values(value)) removeFields(child, fields, true);
}

export const removeJsonAttributesResponseBody = defineFilter({
  name: 'RemoveJsonAttributesResponseBody',
  shortcut: { list: 'fieldList', flag: 'deleteRecursively' },
  args: z.object({ fieldList: z.array(text).min(1), deleteRecursively: z.boolean().default(false) }),
  create: ({ fieldList, deleteRecursively }, { settings: { limits } }) => ({
    async around(exchange, next) {
      const reply = await next(exchange);
      if (!/^application\/([\w.-]+\+)?json\s*(;|$)/i.test(reply.headers.get('content-type') ?? '')) return reply;
      const bytes = await bufferReplyBody(reply.body, limits.bufferedBody);
      if (bytes.length === 0) return { ...reply, body: bytes };

      try {
        const decode = decoders.get(reply.headers.get('content-encoding')?.toLowerCase() ?? '');
        const plain = decode ? await decode(bytes, { maxOutputLength: limits.bufferedBody }) : bytes;
        const json = parse(new TextDecoder().decode(plain));
        removeFields(json, fieldList, deleteRecursively);
        const body = Buffer.from(stringify(json)!);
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
