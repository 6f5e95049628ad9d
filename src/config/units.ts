import { z } from 'zod';

const millisecondsIn = { ns: 1e-6, us: 1e-3, ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const bytesIn = { b: 1, kb: 1024, mb: 1024 ** 2, gb: 1024 ** 3, tb: 1024 ** 4 };

type Quantity = z.ZodType<number, string | number>;

/** Spring's `5s`, `200ms` or ISO 8601's `PT30S`, in milliseconds. A bare number counts in `bareUnit`. */
export function durationIn(bareUnit: keyof typeof millisecondsIn): Quantity {
  return quantity(
    'a duration such as 500ms, 5s or PT1M',
    (text) => parseAmount(text, millisecondsIn, bareUnit) ?? parseIsoDuration(text),
  );
}

export const duration = durationIn('ms');

/** Spring's `512KB` or `6MB`, in bytes. */
export const dataSize = quantity('a size such as 512KB or 6MB', (text) => parseAmount(text, bytesIn, 'b'));

function quantity(expected: string, parse: (text: string) => number | undefined): Quantity {
  return z.union([z.string(), z.number()]).transform((input, context) => {
    const amount = parse(String(input).trim().toLowerCase());
    if (amount !== undefined) return amount;
    context.addIssue({ code: 'custom', input, message: `expected ${expected}, but found "${input}".` });
    return z.NEVER;
  });
}

function parseAmount(text: string, units: Record<string, number>, bareUnit: string): number | undefined {
  const [, amount, unit] = /^([+-]?\d+(?:\.\d+)?)\s*([a-z]{0,2})$/.exec(text) ?? [];
  const factor = units[unit || bareUnit];
  return amount === undefined || factor === undefined ? undefined : Number(amount) * factor;
}

function parseIsoDuration(text: string): number | undefined {
  const match = /^([+-]?)p(?=.*\d)(?:(\d+)d)?(?:t(?:(\d+)h)?(?:(\d+)m)?(?:(\d+(?:\.\d+)?)s)?)?$/.exec(text);
  if (!match) return undefined;
  const [, sign, days = 0, hours = 0, minutes = 0, seconds = 0] = match;
  const { d, h, m, s } = millisecondsIn;
  const total = Number(days) * d + Number(hours) * h + Number(minutes) * m + Number(seconds) * s;
  return sign === '-' ? -total : total;
}
