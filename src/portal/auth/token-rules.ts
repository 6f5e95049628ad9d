import type { Operation } from '../../openapi/model/model-types.js';
import { placeOf } from '../../openapi/request/api-request.js';
import type { Service } from '../hub/documents.js';
import { entryOf } from '../hub/services.js';
import { hasFailed } from '../reply/business-result.js';
import type { Outcome, Reply } from '../reply/receive.js';
import { jsonOrUndefined } from '../try/request/values.js';
import { isFilled, type DefaultValue } from './credentials.js';
import { tokenSources, type TokenSource } from './token-sources.js';
import { ownerOf, type TokenRule, type Vault } from './vault.js';

export function sourcesIn({ content, headers }: Reply): TokenSource[] {
  const text = content && 'text' in content && !content.isCut ? content.text : '';
  const parsed = jsonOrUndefined(text);
  return tokenSources(
    parsed === undefined ? (/^\s*\S+\s*$/.test(text) ? text.trim() : null) : parsed,
    headers,
  );
}

const isTargetOf = (rule: TokenRule, owner: string, value: DefaultValue): boolean =>
  rule.scheme === undefined &&
  value.owner === owner &&
  placeOf(value.in, value.name) === placeOf('header', rule.header);

/** Whether the token that a rule would replace is shared. Undefined if there is none. */
function sharingOfTarget(vault: Vault, service: Service, rule: TokenRule): boolean | undefined {
  const scheme = service.model.securitySchemes.get(rule.scheme ?? '');
  if (!scheme)
    return vault.defaultValues.value.find((each) => isTargetOf(rule, ownerOf(service), each))?.isShared;
  const own = vault.own(service, scheme);
  return isFilled(own) || own.isShared ? own.isShared : undefined;
}

/** As the token that is there now, or else as the last one was. */
export const isSharedBy = (vault: Vault, service: Service, rule: TokenRule): boolean =>
  sharingOfTarget(vault, service, rule) ?? rule.isShared ?? false;

/** To be called when the user has changed what is shared, so that the rules follow. */
export function noteSharing(vault: Vault): void {
  vault.tokenRules.value = vault.tokenRules.value.map((rule) => {
    const owner = entryOf(rule.service)?.service;
    const target = vault.defaultValues.value.find((each) => owner && isTargetOf(rule, owner, each));
    const credential = vault.credentials.value.find(
      (each) => each.owner === owner && each.scheme === rule.scheme,
    );
    return { ...rule, isShared: (target ?? credential ?? rule).isShared };
  });
}

export function applyRule(vault: Vault, service: Service, rule: TokenRule, sources: TokenSource[]): void {
  const token = sources.find(({ place }) => place === rule.place)?.value;
  if (token === undefined) return;
  const value = token.startsWith(rule.prefix) ? token : rule.prefix + token;
  const { isShared = false } = rule;
  if (rule.scheme !== undefined) {
    const scheme = service.model.securitySchemes.get(rule.scheme);
    if (scheme) vault.change(service, scheme, { secret: value, expiresAt: undefined, isShared });
    return;
  }
  const owner = ownerOf(service);
  vault.defaultValues.value = [
    ...vault.defaultValues.value.filter((each) => !isTargetOf(rule, owner, each)),
    { owner, isShared, in: 'header', name: rule.header, value },
  ];
}

/** Renews the tokens that come from this operation, if it succeeded. */
export function takeTokens(vault: Vault, service: Service, { key }: Operation, { reply }: Outcome): void {
  if (!reply || hasFailed(reply) || reply.isMock) return;
  for (const rule of vault.tokenRules.value) {
    if (entryOf(rule.service)?.id !== service.id || rule.key !== key) continue;
    applyRule(vault, service, { ...rule, isShared: isSharedBy(vault, service, rule) }, sourcesIn(reply));
  }
}
