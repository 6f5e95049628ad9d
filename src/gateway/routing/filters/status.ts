import { z } from 'zod';
import { encodeRawPath } from '../../../core/paths.js';
import { finalReply } from '../../proxy/reply.js';
import { headerName, httpStatus, text } from '../arguments.js';
import { defineFilter } from '../filter.js';

export const setStatus = defineFilter({
  name: 'SetStatus',
  shortcut: ['status'],
  args: z.object({ status: httpStatus }),
  create({ status }, { gateway, problems }) {
    const originalHeader = gateway.bind(
      'set-status.original-status-header-name',
      headerName.optional(),
      problems,
    );
    return {
      response(reply) {
        if (reply.tunnel) return;
        if (originalHeader) reply.headers.set(originalHeader, `[${reply.status}]`);
        reply.status = status;
      },
    };
  },
});

function withQuery(url: string, query: string): string {
  if (query.length < 2) return url;
  const [address = '', ...fragment] = url.split('#');
  return [address + (address.includes('?') ? `&${query.slice(1)}` : query), ...fragment].join('#');
}

export const redirectTo = defineFilter({
  name: 'RedirectTo',
  shortcut: ['status', 'url', 'includeRequestParams'],
  args: z.object({
    status: httpStatus,
    url: text.transform(encodeRawPath),
    includeRequestParams: z.boolean().default(false),
  }),
  create({ status, url, includeRequestParams }) {
    if (status < 300 || status > 399) throw new Error(`the status must be a 3xx code, but is ${status}`);
    return {
      answers: true,
      around: ({ query }) =>
        Promise.resolve(finalReply(status, { Location: includeRequestParams ? withQuery(url, query) : url })),
    };
  },
});
