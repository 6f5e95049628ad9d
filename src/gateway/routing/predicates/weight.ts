import { z } from 'zod';
import { text } from '../arguments.js';
import { definePredicate } from '../predicate.js';

/** Each member owns a stretch of the group's total, and one random number per request picks a point on it. */
export const weight = definePredicate({
  name: 'Weight',
  shortcut: ['weight.group', 'weight.weight'],
  args: z.object({ weight: z.object({ group: text, weight: z.number().int().min(0) }) }),
  create({ weight: member }, context) {
    const group = context.share(`weight ${member.group}`, () => ({ total: 0 }));
    const start = group.total;
    group.total += member.weight;
    return {
      weightGroup: member.group,
      test({ attributes }) {
        if (!attributes.has(group)) attributes.set(group, Math.random() * group.total);
        const point = attributes.get(group) as number;
        return point >= start && point < start + member.weight;
      },
    };
  },
});
