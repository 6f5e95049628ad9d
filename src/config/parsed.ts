import { z } from 'zod';
import { messageOf } from '../core/errors.js';

/** A text value that `parse` converts. What it throws becomes the problem's message. */
export function parsed<Value>(parse: (text: string) => Value): z.ZodType<Value, string> {
  return z.string().transform((input, context) => {
    try {
      return parse(input);
    } catch (error) {
      context.addIssue({ code: 'custom', input, message: `${messageOf(error)}.` });
      return z.NEVER;
    }
  });
}
