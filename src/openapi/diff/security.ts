import type { SecurityRequirement, SecurityScheme } from '../model/model-types.js';
import type { Finding } from './rules.js';

type Credential = SecurityRequirement[number];

export function compareSecurity(before: SecurityRequirement[], after: SecurityRequirement[]): Finding[] {
  const [old, now] = [orAnonymous(before), orAnonymous(after)];
  const values = { from: labelOf(old), to: labelOf(now) };
  if (!old.every((held) => isEnough(held, now))) return [{ code: 'security-tightened', ...values }];
  return now.every((held) => isEnough(held, old)) ? [] : [{ code: 'security-loosened', ...values }];
}

const orAnonymous = (alternatives: SecurityRequirement[]) => (alternatives.length > 0 ? alternatives : [[]]);

/** Whether a client that holds these credentials meets one of the alternatives. */
function isEnough(held: SecurityRequirement, alternatives: SecurityRequirement[]): boolean {
  return alternatives.some((needed) => needed.every((need) => held.some((have) => satisfies(have, need))));
}

function satisfies(have: Credential, need: Credential): boolean {
  // All that is known of a scheme that its document does not define is the name.
  if (!have.scheme || !need.scheme) return have.name === need.name;
  return (
    kindOf(have) === kindOf(need) &&
    need.scopes.every((scope) => have.scopes.includes(scope)) &&
    flowsOf(have.scheme).every((flow) => flowsOf(need.scheme).includes(flow))
  );
}

/** What a request carries. A scheme's name is not sent, so renaming one changes nothing. */
function kindOf({ name, scheme }: Credential): string {
  if (scheme?.type === 'http') return scheme.scheme;
  if (scheme?.type !== 'apiKey') return scheme?.type ?? name;
  if (scheme.in !== 'header') return `${scheme.in} ${scheme.parameterName}`;
  const header = scheme.parameterName.toLowerCase();
  // Swagger 2 has no other way to describe a bearer token.
  return header === 'authorization' ? 'bearer' : `header ${header}`;
}

function flowsOf(scheme: SecurityScheme | undefined): string[] {
  return scheme?.type === 'oauth2' ? scheme.flows.map(({ kind }) => kind) : [];
}

function labelOf(alternatives: SecurityRequirement[]): string {
  const describe = (credential: Credential) => {
    const details = [...flowsOf(credential.scheme), ...credential.scopes];
    return kindOf(credential) + (details.length > 0 ? ` (${details.join(', ')})` : '');
  };
  return alternatives.map((needed) => needed.map(describe).join(' + ') || 'none').join(' | ');
}
