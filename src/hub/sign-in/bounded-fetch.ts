import { Readable } from 'node:stream';
import type { CustomFetch } from 'openid-client';
import { bufferReplyBody } from '../../proxy/body.js';

const largestReply = 1024 ** 2;

/** For calls to the provider. By itself, openid-client reads a reply of any size. */
export const boundedFetch: CustomFetch = async (url, options) => {
  const reply = await fetch(url, options);
  if (!reply.body) return reply;
  return new Response(new Uint8Array(await bufferReplyBody(Readable.from(reply.body), largestReply)), reply);
};
