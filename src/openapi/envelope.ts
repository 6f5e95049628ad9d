import { asText, isObject, member, type Json } from './json.js';

/** `gatefold.docs.envelope`: the field that holds a business code, such as `meta.rc`, and its good values. */
export interface EnvelopeRule {
  code?: string;
  success?: string[];
}

/** The names of the fields of an envelope such as `{"code": 401, "msg": "…", "data": null}`. */
export interface EnvelopeFields {
  code?: string;
  message?: string;
  /** True or false. */
  flag?: string;
  data?: string;
}

/** What the body of a reply says of the call, whatever its HTTP status is. */
export interface BusinessResult {
  code?: string;
  message?: string;
  /** Teams give codes such as 1 opposite meanings, so some stay `unknown`. */
  verdict: 'success' | 'failure' | 'unknown';
}

const fieldNames: Record<keyof EnvelopeFields, RegExp> = {
  code: /^((err|error|ret|result|return|resp|status|biz)?code|errno|ret|status)$/,
  message: /^(err|error|ret|result|return|resp)?(msg|message)$|^error$/,
  flag: /^((is)?success|ok)$/,
  data: /^(data|result|rows)$/,
};
/** What an envelope may have besides. An object with more than two other fields is a record of its own. */
const usualExtras = /^(total|timestamp|time|(trace|request)id|path|extra|meta|errors|token)$/;

const folded = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');

/** What a field of this name is in an envelope. */
export const roleOf = (name: string): keyof EnvelopeFields | undefined =>
  (['code', 'message', 'flag', 'data'] as const).find((role) => fieldNames[role].test(folded(name)));

/** The envelope's own fields among those of an object or a schema, or nothing if it is no envelope. */
export function envelopeFields(names: string[], rule: EnvelopeRule = {}): EnvelopeFields | undefined {
  const named = (role: keyof EnvelopeFields): string[] => names.filter((name) => roleOf(name) === role);
  const [message, flag, data] = [named('message')[0], named('flag')[0], named('data')[0]];
  if (rule.code !== undefined && names.includes(rule.code)) return { code: rule.code, message, flag, data };
  const code = named('code').find((name) => folded(name) !== 'status') ?? named('code')[0];
  const fields = { code, message, flag, data };
  const others = names.filter(
    (name) => !Object.values(fields).includes(name) && !usualExtras.test(folded(name)),
  );
  const count = Object.values(fields).filter(Boolean).length;
  return (code ?? flag) !== undefined && (count >= 2 || names.length === 1) && others.length <= 2
    ? fields
    : undefined;
}

const successCode = /^(0+|2\d\d|20000|ok|success)$/i;
const failureCode = /^(-\d+|[45]\d\d|[ABC]0\d{3}|error|fail(ed|ure)?)$/i;
const successWords = /^(ok|success(ful)?)\W*$|成功/i;
const failureWords =
  /\b(fail|error|invalid|denied|wrong|incorrect|unauthori|forbidden|expired)|失败|错误|不正确|无效|过期/i;

/** What a code, a flag or a message says by itself. */
export function meaningOf(text: string, { success = [] }: EnvelopeRule): BusinessResult['verdict'] {
  if (success.length > 0) return success.includes(text) ? 'success' : 'failure';
  if (text === 'false' || failureCode.test(text) || failureWords.test(text)) return 'failure';
  return text === 'true' || successCode.test(text) || successWords.test(text) ? 'success' : 'unknown';
}

/** Nothing for a body that is no envelope. */
export function businessResultOf(
  body: Json | undefined,
  rule: EnvelopeRule = {},
): BusinessResult | undefined {
  if (!isObject(body)) return undefined;
  const fields = envelopeFields(Object.keys(body), rule);
  const valueOf = (name: string | undefined): Json | undefined =>
    name === undefined ? undefined : member(body, name);
  const stated = rule.code
    ?.split('.')
    .reduce<Json | undefined>((at, key) => (isObject(at) ? member(at, key) : undefined), body);
  const statedCode = typeof stated === 'boolean' ? String(stated) : asText(stated);
  const [code, message] = [statedCode ?? asText(valueOf(fields?.code)), asText(valueOf(fields?.message))];
  const flag = valueOf(fields?.flag);
  const result = (verdict: BusinessResult['verdict']): BusinessResult => ({ code, message, verdict });

  const isTeams = rule.code === undefined ? code !== undefined : statedCode !== undefined;
  if (isTeams && rule.success?.length) return result(rule.success.includes(code!) ? 'success' : 'failure');
  if (typeof flag === 'boolean') return result(flag ? 'success' : 'failure');
  if (code === undefined) return undefined;
  if (failureCode.test(code)) return result('failure');
  // Alone, as in `{"code": "A7X2"}`, it may be a voucher.
  if (statedCode === undefined && Object.keys(body).length === 1) return undefined;
  const hasData = (valueOf(fields?.data) ?? null) !== null;
  const saysFailure = failureWords.test(message ?? '');
  if (successCode.test(code)) return result(saysFailure && !hasData ? 'unknown' : 'success');
  // `{"status": "SHIPPED", "message": "…"}` is a record.
  if (statedCode === undefined && folded(fields?.code ?? '') === 'status' && !/^\d+$/.test(code))
    return undefined;
  if (saysFailure) return result('failure');
  if (successWords.test(message ?? '')) return result('success');
  return result(hasData || message === undefined ? 'unknown' : 'failure');
}

/** The same for a reply's bytes. A failure is short, so a long body is not read. */
export function businessResultIn(bytes: Uint8Array, rule?: EnvelopeRule): BusinessResult | undefined {
  try {
    return bytes.length > 4096
      ? undefined
      : businessResultOf(JSON.parse(new TextDecoder().decode(bytes)) as Json, rule);
  } catch {
    return undefined;
  }
}
