import type { SecurityRequirement, SecurityScheme } from '../../openapi/model/model-types.js';
import { basicToken, placeOf, type Pair } from '../../openapi/request/api-request.js';
import type { OAuthClient } from './oauth2-requests.js';

export interface Owned {
  /** The service it was entered for. The groups of one service count as one. */
  owner: string;
  isShared: boolean;
}

export interface Credential extends Owned {
  scheme: string;
  /** How it travels. A shared credential serves the schemes that travel the same way, whatever their names. */
  slot: string;
  /** The key, token or password. */
  secret: string;
  username?: string;
  expiresAt?: number;
  client?: OAuthClient;
}

/** A header, query parameter or cookie that goes with every request. */
export interface DefaultValue extends Owned, Pair {}

export function slotOf(scheme: SecurityScheme): string {
  if (scheme.type === 'apiKey') return placeOf(scheme.in, scheme.parameterName);
  if (scheme.type === 'http') return scheme.scheme;
  return scheme.type === 'mutualTLS' ? 'certificate' : 'bearer';
}

export const isFilled = ({ secret, username }: Credential): boolean =>
  secret.trim() !== '' || Boolean(username);

export const isOwn = (credential: Credential, owner: string, scheme: SecurityScheme): boolean =>
  credential.owner === owner && credential.scheme === scheme.name && credential.slot === slotOf(scheme);

const authorization = placeOf('header', 'Authorization');

export const takesBearer = (scheme?: SecurityScheme): boolean =>
  scheme !== undefined && ['bearer', authorization].includes(slotOf(scheme));

/**
 * Springdoc declares a token as an `http` bearer scheme, and springfox the same token as an API key in the
 * header `Authorization`. Such a key with another word in front, as in `Basic …`, is no bearer token.
 */
function fits({ slot, secret }: Credential, wanted: string): boolean {
  if (slot === 'bearer' && wanted === authorization) return true;
  if (slot === authorization && wanted === 'bearer') return /^(bearer\s+)?\S+$/i.test(secret.trim());
  return slot === wanted;
}

export function credentialFor(
  all: Credential[],
  owner: string,
  scheme: SecurityScheme,
): Credential | undefined {
  const filled = all.filter(isFilled);
  return (
    filled.find((credential) => isOwn(credential, owner, scheme)) ??
    filled.findLast((credential) => credential.isShared && fits(credential, slotOf(scheme)))
  );
}

export interface Grant {
  name: string;
  scheme?: SecurityScheme;
  credential?: Credential;
}

/** The alternative that the credentials meet best. One that asks for nothing comes last, so a token that is there goes. */
export function bestAlternative(security: SecurityRequirement[], all: Credential[], owner: string): Grant[] {
  const alternatives = security
    .filter((requirement) => requirement.length > 0)
    .map((requirement) =>
      requirement.map(({ name, scheme }) => ({
        name,
        scheme,
        credential: scheme && credentialFor(all, owner, scheme),
      })),
    );
  return (
    alternatives.find((grants) => grants.every(({ credential }) => credential)) ??
    alternatives.find((grants) => grants.some(({ credential }) => credential)) ??
    alternatives[0] ??
    []
  );
}

/** An API key goes as it was typed, unless it stands in for a bearer token. */
function pairOf({ slot: ownSlot, secret, username = '' }: Credential, scheme?: SecurityScheme): Pair {
  const slot = scheme && slotOf(scheme) === 'bearer' ? 'bearer' : ownSlot;
  const [, location, name] = /^(header|query|cookie):(.*)$/s.exec(slot) ?? [];
  if (name !== undefined) {
    const spelled = scheme?.type === 'apiKey' ? scheme.parameterName : name;
    return { in: location as Pair['in'], name: spelled, value: secret.trim() };
  }
  // Tokens are often pasted with their scheme in front.
  const isWhole = secret.trim().toLowerCase().startsWith(`${slot} `);
  const token =
    slot === 'basic' ? basicToken(username, secret) : secret.trim().slice(isWhole ? slot.length + 1 : 0);
  return {
    in: 'header',
    name: 'Authorization',
    value: `${slot.charAt(0).toUpperCase()}${slot.slice(1)} ${token}`,
  };
}

/** The shared credentials, each as it travels for its owner. Of two that go in one place, the later counts. */
export function sharedGrants(all: Credential[]): Grant[] {
  const shared = all.filter((credential) => credential.isShared && isFilled(credential));
  const byPlace = new Map(
    shared.map((credential) => {
      const pair = pairOf(credential);
      return [placeOf(pair.in, pair.name), { name: credential.scheme, credential }];
    }),
  );
  return [...byPlace.values()];
}

/** What goes with a request besides its form. Of two with one name, the later counts: the service's own. */
export function standingPairs(grants: Grant[], defaults: DefaultValue[], owner: string): Pair[] {
  const all = [
    ...defaults.filter((each) => each.value !== '' && (each.isShared || each.owner === owner)),
    ...grants.flatMap(({ scheme, credential }) =>
      credential ? [{ ...pairOf(credential, scheme), owner: credential.owner }] : [],
    ),
  ];
  return all
    .toSorted((a, b) => Number(a.owner === owner) - Number(b.owner === owner))
    .map((pair) => ({ in: pair.in, name: pair.name, value: pair.value }));
}
