import type { ErrorRequestHandler, Response } from 'express';
import { ZodError } from 'zod';

/** A request that a demo service turns down. Express's own errors carry a `status` in the same way. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Answers whatever a handler throws, in the service's own shape of error. */
export function answerErrors(
  answer: (response: Response, status: number, message: string) => void,
): ErrorRequestHandler {
  return (error: Error & { status?: number }, _request, response, next) => {
    if (response.headersSent) return next(error);
    if (!(error instanceof ZodError)) return answer(response, error.status ?? 500, error.message);
    const faults = error.issues.map(({ path, message }) => `${path.join('.') || 'body'}: ${message}`);
    answer(response, 400, faults.join('; '));
  };
}
