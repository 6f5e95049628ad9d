import { z } from 'zod';
import { segmentsOf } from '../../../config/patterns/path-pattern.js';
import type { Exchange } from '../../proxy/exchange.js';
import { text } from '../arguments.js';
import { definePredicate } from '../predicate.js';

const apiVersionSchema = z.object({
  default: z.string().optional(),
  required: z.boolean().default(false),
  use: z.object({
    header: z.string().optional(),
    queryParameter: z.string().optional(),
    pathSegment: z.number().int().min(0).optional(),
    mediaTypeParameter: z.record(z.string(), z.string()).default({}),
  }),
});

type Sources = z.output<typeof apiVersionSchema>['use'];

/** Major, minor and patch. As in Spring, leading letters (`v1`) are skipped. */
function parseVersion(version: string): number[] {
  const match = /^\D*(\d+)(?:\.(\d+))?(?:\.(\d+))?$/.exec(version);
  if (!match) throw new Error(`"${version}" is not a version such as 1.2`);
  return match.slice(1).map((part) => Number(part ?? 0));
}

function versionInMediaType({ headers }: Exchange, parameters: Record<string, string>): string | undefined {
  for (const mediaType of [...headers.getAll('accept'), ...headers.getAll('content-type')]
    .join()
    .split(',')) {
    const [type = '', ...pairs] = mediaType.split(';').map((part) => part.trim());
    const pair =
      Object.hasOwn(parameters, type) && pairs.find((each) => each.startsWith(`${parameters[type]}=`));
    if (pair) return pair.slice(pair.indexOf('=') + 1);
  }
  return undefined;
}

function requestedVersion(exchange: Exchange, use: Sources): string | undefined {
  return (
    (use.header && exchange.headers.get(use.header)) ||
    (use.queryParameter && exchange.queryValues(use.queryParameter)[0]) ||
    versionInMediaType(exchange, use.mediaTypeParameter) ||
    (use.pathSegment === undefined ? undefined : segmentsOf(exchange.path)[use.pathSegment])
  );
}

export const version = definePredicate({
  name: 'Version',
  shortcut: ['version'],
  args: z.object({ version: text }),
  create(args, { properties, problems }) {
    const orLater = args.version.endsWith('+');
    const value = args.version.replace(/\+$/, '');
    const wanted = parseVersion(value);
    const source = properties.atAny(['spring.mvc.apiversion', 'spring.webflux.apiversion']);
    const settings = source.has('use') ? source.bind('', apiVersionSchema, problems) : undefined;
    if (!settings)
      throw new Error('say where requests carry their version, with spring.webflux.apiversion.use.*');
    const { header, queryParameter } = settings.use;
    const name = header || queryParameter;
    return {
      requires: name ? { in: header ? 'header' : 'query', name, value } : undefined,
      test(exchange) {
        const requested = requestedVersion(exchange, settings.use) ?? settings.default;
        if (requested === undefined) return !settings.required;
        const difference = parseVersion(requested).map((part, index) => part - wanted[index]!);
        const order = difference.find((part) => part !== 0) ?? 0;
        return order === 0 || (orLater && order > 0);
      },
    };
  },
});
