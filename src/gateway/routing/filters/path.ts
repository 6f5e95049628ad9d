import { z } from 'zod';
import { javaReplacer, unescapeDollar } from '../../../config/java-replace.js';
import { TooManyMatchesError } from '../../../config/regex/linear-regex.js';
import { encodePath, encodeRawPath } from '../../../core/paths.js';
import type { Exchange } from '../../proxy/exchange.js';
import { GatewayError } from '../../proxy/gateway-error.js';
import { text } from '../arguments.js';
import { defineFilter } from '../filter.js';
import { urlTemplate, type Template } from './template.js';

/** Many rewrites, such as `/api(?<rest>.*)` to `/${rest}`, count on Spring to fold the `//` that they make. */
const tidy = (path: string): string =>
  path.startsWith('/') && !path.includes('//') ? path : `/${path}`.replace(/\/{2,}/g, '/');

/** Like Spring's `UriTemplate`, this takes only the path of what is written. */
function pathTemplate(source: string): Template {
  const expand = urlTemplate(source.replace(/\?.*/, ''), encodePath);
  return (exchange) => tidy(encodeRawPath(expand(exchange)));
}

function withoutSegments(path: string, parts: number): string {
  let start = 0;
  const collapsed = tidy(path);
  for (let part = 0; part < parts && start >= 0; part++) start = collapsed.indexOf('/', start + 1);
  return start < 0 ? '/' : collapsed.slice(start);
}

export const stripPrefix = defineFilter({
  name: 'StripPrefix',
  shortcut: ['parts'],
  args: z.object({ parts: z.number().int().min(0).default(1) }),
  create: ({ parts }) => ({
    path: { kind: 'strip', parts },
    request(exchange) {
      exchange.path = withoutSegments(exchange.path, parts);
    },
  }),
});

export const stripContextPath = defineFilter({
  name: 'StripContextPath',
  create: (_, context) =>
    stripPrefix.create({ parts: context.settings.server.basePath.split('/').length - 1 }, context),
});

export const prefixPath = defineFilter({
  name: 'PrefixPath',
  shortcut: ['prefix'],
  args: z.object({ prefix: text }),
  create({ prefix }) {
    const expand = pathTemplate(prefix);
    return {
      path: { kind: 'prefix', prefix },
      request(exchange) {
        exchange.path = tidy(expand(exchange) + exchange.path);
      },
    };
  },
});

export const setPath = defineFilter({
  name: 'SetPath',
  shortcut: ['template'],
  args: z.object({ template: text }),
  create({ template }) {
    const expand = pathTemplate(template);
    return {
      path: { kind: 'set', template },
      request(exchange) {
        exchange.path = expand(exchange);
      },
    };
  },
});

/** A replacement may bring a query of its own, which goes before the request's. */
function setRewritten(exchange: Exchange, rewritten: string): void {
  if (rewritten === exchange.path) return;
  const mark = rewritten.indexOf('?');
  exchange.path = tidy(mark < 0 ? rewritten : rewritten.slice(0, mark));
  if (mark >= 0) exchange.query = rewritten.slice(mark) + exchange.query.replace('?', '&');
}

export const rewritePath = defineFilter({
  name: 'RewritePath',
  shortcut: ['regexp', 'replacement'],
  args: z.object({ regexp: text, replacement: z.string() }),
  create(args, { warn }) {
    const replacement = unescapeDollar(args.replacement);
    const rewrite = javaReplacer(args.regexp, encodeRawPath(replacement), warn);
    return {
      path: { kind: 'rewrite', regexp: args.regexp, replacement },
      request(exchange) {
        try {
          setRewritten(exchange, rewrite(exchange.path));
        } catch (error) {
          if (!(error instanceof TooManyMatchesError)) throw error;
          throw new GatewayError(414, 'The path is too long for this route to rewrite');
        }
      },
    };
  },
});

/** Stands for the class that springfox users paste in: it tells a service the prefix under which its document is read. */
export const swaggerHeaderFilter = defineFilter({
  name: 'SwaggerHeaderFilter',
  create: () => ({
    request(exchange) {
      const prefix = /^(.+)\/v[23]\/api-docs(?:$|[/.])/.exec(exchange.originalPath)?.[1];
      if (prefix !== undefined) exchange.forwardedPrefix = prefix;
    },
  }),
});
