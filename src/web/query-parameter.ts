import type { Request } from 'express';
import { GatewayError } from '../gateway/proxy/gateway-error.js';

export function optionalParameter(request: Request, name: string): string | undefined {
  return request.query[name] === undefined ? undefined : requiredParameter(request, name);
}

export function requiredParameter(request: Request, name: string): string {
  const value = request.query[name];
  if (typeof value === 'string') return value;
  throw new GatewayError(400, `Give the query parameter "${name}" once`);
}
