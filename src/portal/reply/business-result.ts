import { businessResultOf, type BusinessResult } from '../../openapi/envelope.js';
import { session } from '../reader/session.js';
import { jsonOrUndefined } from '../try/request/values.js';
import type { Reply } from './receive.js';

/** What the envelope of a whole reply says, if it has one. */
export function businessResult({ content }: Reply): BusinessResult | undefined {
  if (!content || !('text' in content) || content.isCut) return undefined;
  return businessResultOf(jsonOrUndefined(content.text), session.peek()?.envelope);
}

export const hasFailed = (reply: Reply): boolean =>
  reply.status >= 400 || businessResult(reply)?.verdict === 'failure';
