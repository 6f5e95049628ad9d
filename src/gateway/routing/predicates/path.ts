import { z } from 'zod';
import { PathPattern } from '../../../config/patterns/path-pattern.js';
import { text } from '../arguments.js';
import { definePredicate } from '../predicate.js';

export const path = definePredicate({
  name: 'Path',
  shortcut: { list: 'patterns', flag: 'matchTrailingSlash' },
  args: z.object({ patterns: z.array(text).min(1), matchTrailingSlash: z.boolean().default(true) }),
  create(args, { settings, warn }) {
    const { basePath } = settings.server;
    const patterns = args.patterns.map((pattern) => {
      const isRooted = pattern.startsWith('/');
      if (!isRooted && !basePath)
        warn('path-never-matches', `${pattern} matches nothing. Start it with "/".`);
      return new PathPattern(
        basePath + (basePath && !isRooted ? '/' : '') + pattern,
        args.matchTrailingSlash,
        warn,
      );
    });
    return {
      patterns,
      test(exchange, variables) {
        for (const pattern of patterns) {
          const captured = pattern.match(exchange.path);
          if (!captured) continue;
          Object.assign(variables, captured);
          return true;
        }
        return false;
      },
    };
  },
});
