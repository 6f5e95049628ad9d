import { z } from 'zod';
import { parsed } from '../../../config/parsed.js';
import { definePredicate } from '../predicate.js';

const zonedDateTime = /^(\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d))(?:\[.+\])?$/;

/** Epoch milliseconds, or Java's `ZonedDateTime`, in which the offset alone fixes the instant. */
const instant = parsed((datetime) => {
  const time = /^\d+$/.test(datetime)
    ? Number(datetime)
    : Date.parse(zonedDateTime.exec(datetime)?.[1] ?? '');
  if (Number.isNaN(time))
    throw new Error(`expected a time such as 2030-01-20T17:42:47+08:00, but found "${datetime}"`);
  return time;
});

export const after = definePredicate({
  name: 'After',
  shortcut: ['datetime'],
  args: z.object({ datetime: instant }),
  create: ({ datetime }) => ({ test: () => Date.now() > datetime }),
});

export const before = definePredicate({
  name: 'Before',
  shortcut: ['datetime'],
  args: z.object({ datetime: instant }),
  create: ({ datetime }) => ({ test: () => Date.now() < datetime }),
});

export const between = definePredicate({
  name: 'Between',
  shortcut: ['datetime1', 'datetime2'],
  args: z.object({ datetime1: instant, datetime2: instant }),
  create({ datetime1, datetime2 }) {
    if (datetime1 >= datetime2) throw new Error('the first time must be earlier than the second');
    return { test: () => Date.now() > datetime1 && Date.now() < datetime2 };
  },
});
