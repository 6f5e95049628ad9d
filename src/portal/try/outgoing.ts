import { standingPairs, type Grant } from '../auth/credentials.js';
import { currentVault, ownerOf } from '../auth/vault.js';
import { gatewayUrl } from '../hub/address.js';
import type { Service } from '../hub/documents.js';
import { environmentName, publicUrl } from '../hub/gateways.js';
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
  /** Why the hub would not send it to the operation's own host. */
  obstacle?: 'declaredOnly' | 'environment';
}

interface Inputs {
  draft: Draft;
  files: Files;
  mockChoice: string;
}

function strayOf(form: Form, draft: Draft): Outgoing['stray'] {
  // With a corrected path, the hub itself checks that no other service gets the credentials.
  if (form.operation.address?.unreachable && draft.path === undefined) return 'unreachable';
  return hasDotSegment(buildRequest(form, draft).request.url) ? 'dots' : undefined;
}

const getsReaderToken = ({ entry }: Service, { headers }: ApiRequest): boolean =>
  entry.readerToken === true &&
  session.value?.via === 'oidc' &&
  environmentName.value === '' &&
  !headers.some(([name]) => name.toLowerCase() === 'authorization');

export function outgoingOf(
  service: Service,
  form: Form,
  { draft: typed, files, mockChoice }: Inputs,
): Outgoing {
  const vault = currentVault();
  const isMock = isMocked(service);
  // The mock knows only the documented path.
  const draft = isMock ? { ...typed, path: undefined } : typed;
  const { origin } = form.operation;
  const stray = strayOf(form, draft);
  // An environment's credentials are not meant for a host that it does not have.
  const isElsewhere = origin !== '' && environmentName.value !== '' && !isMock;
  const grants = isElsewhere
    ? []
    : vault.grantsFor(service, form.operation).filter(({ credential }) => !stray || credential?.isShared);
  const defaults = vault.defaultValues.value.filter(({ isShared }) => !isElsewhere && (!stray || isShared));
  const standing = standingPairs(grants, defaults, ownerOf(service));
  const built = buildRequest(form, draft, files, standing);
  if (!isMock) {
    const hasReaderToken = !stray && getsReaderToken(service, built.request);
    const url = publicUrl(built.request.url, origin);
    const obstacle = service.entry.declaredOnly ? 'declaredOnly' : isElsewhere ? 'environment' : undefined;
    return { ...built, url, grants, standing, stray, obstacle, isMock, hasReaderToken };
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
