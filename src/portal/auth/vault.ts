import type { Operation, SecurityScheme } from '../../openapi/model/model-types.js';
import type { Service } from '../gateway/documents.js';
import { storedSecrets } from '../state/stored.js';
import type { Pair } from '../try/request/api-request.js';
import {
  bestAlternative,
  isOwn,
  slotOf,
  standingPairs,
  type Credential,
  type DefaultValue,
  type Grant,
} from './credentials.js';

export const credentials = storedSecrets<Credential>('credentials');
export const defaultValues = storedSecrets<DefaultValue>('default-values');

export const ownerOf = ({ entry }: Service): string => entry.service;

export function ownCredential(service: Service, scheme: SecurityScheme): Credential {
  const owner = ownerOf(service);
  const blank = { owner, scheme: scheme.name, slot: slotOf(scheme), secret: '', isShared: false };
  return credentials.value.find((credential) => isOwn(credential, owner, scheme)) ?? blank;
}

export function changeCredential(
  service: Service,
  scheme: SecurityScheme,
  change: Partial<Credential>,
): void {
  const current = ownCredential(service, scheme);
  credentials.value = [...credentials.value.filter((other) => other !== current), { ...current, ...change }];
}

export const grantsFor = (service: Service, { security }: Operation): Grant[] =>
  bestAlternative(security, credentials.value, ownerOf(service));

export const standingValues = (service: Service, operation: Operation): Pair[] =>
  standingPairs(grantsFor(service, operation), defaultValues.value, ownerOf(service));
