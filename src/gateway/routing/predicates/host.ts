import { z } from 'zod';
import { segmentTest, splitPattern, type SegmentTest } from '../../../config/patterns/segment-pattern.js';
import { text } from '../arguments.js';
import { definePredicate } from '../predicate.js';

type Label = SegmentTest | '**';

/**
 * Ant matching with `.` as the separator: `**` stands for any number of labels. Only the latest `**`
 * ever needs to take more, so no label is tried twice against one part of the pattern.
 */
function matches(
  pattern: readonly Label[],
  labels: readonly string[],
  variables: Record<string, string>,
): boolean {
  let retry: { part: number; label: number } | undefined;
  let part = 0;
  let label = 0;
  while (label < labels.length) {
    const test = pattern[part];
    if (test === '**') retry = { part: ++part, label };
    else if (test?.(labels[label]!, variables)) [part, label] = [part + 1, label + 1];
    else if (retry) [part, label] = [retry.part, ++retry.label];
    else return false;
  }
  return pattern.slice(part).every((test) => test === '**');
}

export const host = definePredicate({
  name: 'Host',
  shortcut: { list: 'patterns' },
  args: z.object({ patterns: z.array(text).min(1) }),
  create(args, { gateway, problems, warn }) {
    const includePort = gateway.bind('predicate.host.include-port', z.boolean().default(true), problems);
    const patterns = args.patterns.map((pattern) =>
      splitPattern(pattern, '.').map((label): Label => (label === '**' ? label : segmentTest(label, warn))),
    );
    return {
      hosts: args.patterns,
      requires: { in: 'host', name: 'Host', value: args.patterns[0] },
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
