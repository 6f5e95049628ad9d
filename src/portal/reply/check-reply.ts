import { charsetOf, decodeBytes } from '../../core/text.js';
import { saysNothing } from '../../openapi/drift/check-body.js';
import { checkCall, responseFor } from '../../openapi/drift/check-call.js';
import type { CallFinding } from '../../openapi/drift/finding.js';
import { asObject, type Json } from '../../openapi/json.js';
import { mediaKind, sendableMediaType } from '../../openapi/model/media-type.js';
import type { Operation } from '../../openapi/model/model-types.js';
import { jsonOrUndefined } from '../try/request/values.js';
import type { Reply } from './receive.js';

export interface ReplyCheck {
  findings: CallFinding[];
  /** How much of the reply was compared. With `large`, it is the status of a body too large to read here. */
  scope: 'body' | 'status' | 'large';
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

function describesJson(operation: Operation, status: number): boolean {
  const response = responseFor(operation, status);
  // A lone `default` response describes the success, and `checkCall` holds no error against it.
  if (status >= 400 && response?.status === 'default' && operation.responses.length === 1) return false;
  const json = response?.contents.find((each) => mediaKind(sendableMediaType(each)) === 'json');
  return json?.schema !== undefined && !saysNothing(json.schema);
}

/** Undefined where the document says nothing, or the reply may not be this operation's. */
export async function checkReply(operation: Operation, reply: Reply): Promise<ReplyCheck | undefined> {
  const { status, redirectedTo, bytes } = reply;
  if (redirectedTo || status === 404 || status === 304 || operation.responses.length === 0) return undefined;
  const responseBody = await jsonOf(reply);
  if (isGatewayError(status, responseBody)) return undefined;
  const findings = checkCall(operation, { status, responseBody });
  if (!describesJson(operation, status)) return { findings, scope: 'status' };
  if (responseBody !== undefined) return { findings, scope: 'body' };
  return { findings, scope: bytes.size > mostCheckedBytes ? 'large' : 'status' };
}
