import { charsetOf, decodeBytes } from '../../core/text.js';
import { checkCall, type CallCheck } from '../../openapi/drift/check-call.js';
import type { EnvelopeRule } from '../../openapi/envelope.js';
import { asObject, type Json } from '../../openapi/json.js';
import type { Operation } from '../../openapi/model/model-types.js';
import { jsonOrUndefined } from '../try/request/values.js';
import type { Reply } from './receive.js';

export interface ReplyCheck extends Pick<CallCheck, 'findings'> {
  /** With `large` the body is too large to read here, and with `undescribed` it is JSON that had no field compared. */
  scope: CallCheck['scope'] | 'large' | 'undescribed';
}

/** Reading more would hold up the page. */
export const mostCheckedBytes = 2_000_000;

/** Gatefold and Spring Cloud Gateway write their own refusals alike. */
const isGatewayError = (status: number, body: Json | undefined): boolean =>
  (status >= 502 && status <= 504) ||
  (status >= 400 && ['timestamp', 'path', 'status', 'requestId'].every((name) => name in asObject(body)));

async function jsonOf({ content, bytes, contentType }: Reply): Promise<Json | undefined> {
  if (content?.kind !== 'json' || bytes.size > mostCheckedBytes) return undefined;
  if (!content.isCut) return jsonOrUndefined(content.text);
  const whole = new Uint8Array(await bytes.arrayBuffer());
  return jsonOrUndefined(decodeBytes(whole, charsetOf(contentType)).text);
}

/** Undefined where the document says nothing, or the reply may not be this operation's. */
export async function checkReply(
  operation: Operation,
  reply: Reply,
  envelope?: EnvelopeRule,
): Promise<ReplyCheck | undefined> {
  const { status, redirectedTo, bytes, contentType } = reply;
  if (redirectedTo || status === 404 || status === 304 || operation.responses.length === 0) return undefined;
  const responseBody = await jsonOf(reply);
  if (isGatewayError(status, responseBody)) return undefined;
  const { findings, scope } = checkCall(
    operation,
    { status, responseBody, responseType: contentType },
    envelope,
  );
  if (bytes.size > mostCheckedBytes) return { findings, scope: 'large' };
  return { findings, scope: scope === 'status' && responseBody !== undefined ? 'undescribed' : scope };
}
