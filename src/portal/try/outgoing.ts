import { standingPairs, type Grant } from '../auth/credentials.js';
import { currentVault, ownerOf } from '../auth/vault.js';
import { gatewayUrl } from '../gateway/address.js';
import type { Service } from '../gateway/documents.js';
import { environmentName, publicUrl } from '../gateway/gateways.js';
import { session } from '../reader/session.js';
import { isMocked, toMock } from './mock.js';
import type { ApiRequest, Pair } from './request/api-request.js';
import { buildRequest, type BuiltRequest } from './request/build-request.js';
import type { Draft, Files } from './request/draft.js';
import type { Form } from './request/form.js';
import { hasDotSegment } from './request/relay.js';

/** A form's request with the chosen environment's credentials: what is shown, copied and sent. */
export interface Outgoing extends BuiltRequest {
  /** The whole address, as another client would call it. */
  url: string;
  isMock: boolean;
  /** The gateway will add the access token of the reader's sign-in, which the page never sees. */
  hasReaderToken: boolean;
  grants: Grant[];
  standing: Pair[];
  /** Why another service may receive it. It then has only the credentials that are shared with all. */
  stray?: 'unreachable' | 'dots';
}

interface Inputs {
  draft: Draft;
  files: Files;
  mockChoice: string;
}

function strayOf(form: Form, draft: Draft): Outgoing['stray'] {
  if (form.operation.address?.unreachable) return 'unreachable';
  return hasDotSegment(buildRequest(form, draft).request.url) ? 'dots' : undefined;
}

const getsReaderToken = ({ entry }: Service, { headers }: ApiRequest): boolean =>
  entry.readerToken === true &&
  session.value?.via === 'oidc' &&
  environmentName.value === '' &&
  !headers.some(([name]) => name.toLowerCase() === 'authorization');

export function outgoingOf(service: Service, form: Form, { draft, files, mockChoice }: Inputs): Outgoing {
  const vault = currentVault();
  const isMock = isMocked(service);
  const stray = strayOf(form, draft);
  const grants = vault
    .grantsFor(service, form.operation)
    .filter(({ credential }) => !stray || credential?.isShared);
  const defaults = vault.defaultValues.value.filter(({ isShared }) => !stray || isShared);
  const standing = standingPairs(grants, defaults, ownerOf(service));
  const built = buildRequest(form, draft, files, standing);
  if (!isMock) {
    const hasReaderToken = !stray && getsReaderToken(service, built.request);
    return { ...built, url: publicUrl(built.request.url), grants, standing, stray, isMock, hasReaderToken };
  }
  const request = toMock(built.request, service, mockChoice);
  // A mock reaches no service, unless a dot segment leads out of it.
  const mockStray = hasDotSegment(request.url) ? 'dots' : undefined;
  return {
    ...built,
    request,
    url: gatewayUrl(request.url),
    grants: [],
    standing,
    stray: mockStray,
    isMock,
    hasReaderToken: false,
  };
}
