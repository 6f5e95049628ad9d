import { standingPairs, type Grant } from '../auth/credentials.js';
import { currentVault, ownerOf } from '../auth/vault.js';
import type { Service } from '../gateway/documents.js';
import type { Pair } from './request/api-request.js';
import { buildRequest, type BuiltRequest } from './request/build-request.js';
import type { Draft, Files } from './request/draft.js';
import type { Form } from './request/form.js';
import { hasDotSegment } from './request/relay.js';

/** A form's request with the chosen environment's credentials: what is shown, copied and sent. */
export interface Outgoing extends BuiltRequest {
  grants: Grant[];
  standing: Pair[];
  /** Why another service may receive it. It then has only the credentials that are shared with all. */
  stray?: 'unreachable' | 'dots';
}

export function outgoingOf(service: Service, form: Form, draft: Draft, files: Files): Outgoing {
  const { operation } = form;
  const vault = currentVault();
  const { url } = buildRequest(form, draft).request;
  const stray = operation.address?.unreachable ? 'unreachable' : hasDotSegment(url) ? 'dots' : undefined;
  const grants = vault
    .grantsFor(service, operation)
    .filter(({ credential }) => !stray || credential?.isShared);
  const defaults = vault.defaultValues.value.filter(({ isShared }) => !stray || isShared);
  const standing = standingPairs(grants, defaults, ownerOf(service));
  return { ...buildRequest(form, draft, files, standing), grants, standing, stray };
}
