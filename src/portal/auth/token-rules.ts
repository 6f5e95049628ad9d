import type { Operation } from '../../openapi/model/model-types.js';
import type { Service } from '../gateway/documents.js';
import type { Outcome, Reply } from '../reply/receive.js';
import { stored } from '../state/stored.js';
import { placeOf } from '../try/request/api-request.js';
import { jsonOrUndefined } from '../try/request/values.js';
import { tokenSources, type TokenSource } from './token-sources.js';
import { changeCredential, defaultValues, ownerOf } from './vault.js';

/** Where in an operation's reply a token is, and where it goes. It holds no secret. */
export interface TokenRule {
  service: string;
  key: string;
  place: string;
  /** A security scheme's name. Without one, the token becomes the default header `header`. */
  scheme?: string;
  header: string;
  prefix: string;
}

export const tokenRules = stored<TokenRule[]>('token-rules', []);

export function sourcesIn({ content, headers }: Reply): TokenSource[] {
  const text = content && 'text' in content && !content.isCut ? content.text : '';
  const parsed = jsonOrUndefined(text);
  return tokenSources(
    parsed === undefined ? (/^\s*\S+\s*$/.test(text) ? text.trim() : null) : parsed,
    headers,
  );
}

/** Without `sharing`, the new token is shared if the one it replaces was. */
export function applyRule(
  service: Service,
  rule: TokenRule,
  sources: TokenSource[],
  sharing?: { isShared: boolean },
): void {
  const token = sources.find(({ place }) => place === rule.place)?.value;
  if (token === undefined) return;
  const value = token.startsWith(rule.prefix) ? token : rule.prefix + token;
  if (rule.scheme !== undefined) {
    const scheme = service.model.securitySchemes.get(rule.scheme);
    if (scheme) changeCredential(service, scheme, { secret: value, expiresAt: undefined, ...sharing });
    return;
  }
  const owner = ownerOf(service);
  const earlier = defaultValues.value.find(
    (each) => each.owner === owner && placeOf(each.in, each.name) === placeOf('header', rule.header),
  );
  defaultValues.value = [
    ...defaultValues.value.filter((each) => each !== earlier),
    { owner, isShared: false, ...earlier, ...sharing, in: 'header', name: rule.header, value },
  ];
}

/** Renews the tokens that come from this operation, if it succeeded. */
export function takeTokens(service: Service, { key }: Operation, { reply }: Outcome): void {
  if (!reply || reply.status >= 400) return;
  for (const rule of tokenRules.value) {
    if (rule.service === service.id && rule.key === key) applyRule(service, rule, sourcesIn(reply));
  }
}
