import { z } from 'zod';
import { text } from '../arguments.js';
import { definePredicate } from '../predicate.js';
import { segmentTest, splitPattern, type SegmentTest } from '../segment-pattern.js';

type Label = SegmentTest | '**';

/** Ant matching with `.` as the separator: `**` stands for any number of labels. */
function matches(
  pattern: readonly Label[],
  labels: readonly string[],
  variables: Record<string, string>,
): boolean {
  const [first, ...rest] = pattern;
  if (first === undefined) return labels.length === 0;
  if (first !== '**')
    return labels.length > 0 && first(labels[0]!, variables) && matches(rest, labels.slice(1), variables);
  for (let skipped = 0; skipped <= labels.length; skipped++) {
    if (matches(rest, labels.slice(skipped), variables)) return true;
  }
  return false;
}

export const host = definePredicate({
  name: 'Host',
  shortcut: { list: 'patterns' },
  args: z.object({ patterns: z.array(text).min(1) }),
  create(args, { gateway, problems }) {
    const includePort = gateway.bind('predicate.host.include-port', z.boolean().default(true), problems);
    const patterns = args.patterns.map((pattern) =>
      splitPattern(pattern, '.').map((label): Label => (label === '**' ? label : segmentTest(label))),
    );
    return {
      test(exchange, variables) {
        const header = exchange.headers.get('host') ?? '';
        const labels = (includePort ? header : header.replace(/:\d+$/, '')).split('.');
        return patterns.some((pattern) => {
          const captured = {};
          if (!matches(pattern, labels, captured)) return false;
          Object.assign(variables, captured);
          return true;
        });
      },
    };
  },
});
