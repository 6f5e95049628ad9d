import { STATUS_CODES } from 'node:http';
import { businessResultIn, type EnvelopeRule } from '../../openapi/envelope.js';
import type { Content } from './content.js';
import { FetchError } from './fetch-error.js';

/** What a refusal's message must know of the request. */
export interface Asked {
  label: string;
  viaGateway: boolean;
  serviceId: string;
}

const gatewayAdvice = 'If the gateway wants a token for documents, set gatefold.hub.headers.';

/** For a reply that is neither a success nor a redirect. */
export function refusal(status: number, asked: Asked, how = 'answered'): FetchError {
  const { label: url, viaGateway, serviceId } = asked;
  const answer = `${`${url} ${how} ${status} ${STATUS_CODES[status] ?? ''}`.trimEnd()}.`;
  if (status === 401 || status === 403) {
    const advice = viaGateway
      ? gatewayAdvice
      : 'Give this service a username and password, or headers, under gatefold.docs.services.';
    const setting = viaGateway ? 'gatefold.hub.headers' : `gatefold.docs.services.${serviceId}.headers`;
    const values = { url, status, setting };
    return new FetchError('unusable', `${answer} ${advice}`, {
      reason: { code: 'needs-credentials', values },
    });
  }
  // With these a gateway says that it cannot reach the service, so no other place is worth a look.
  const isDown = viaGateway && [502, 503, 504].includes(status);
  const failure = status === 404 ? 'absent' : isDown ? 'fatal' : 'unusable';
  return new FetchError(failure, answer, { reason: { code: 'status', values: { url, status } } });
}

/** Many login filters answer 200, and have the real status in a small JSON body: `{"code": 401}`. */
export function refusalInBody({ bytes }: Content, asked: Asked, rule: EnvelopeRule): FetchError | undefined {
  const status = Number(businessResultIn(bytes, rule)?.code);
  return [401, 403, 404].includes(status)
    ? refusal(status, asked, 'answered 200 with a body that says')
    : undefined;
}

export function strayRedirect({ label: url, viaGateway }: Asked): FetchError {
  const message = viaGateway
    ? `${url} redirects away from the service, perhaps to a login page. ${gatewayAdvice}`
    : `${url} redirects to another host or in a circle, perhaps to a login page.`;
  return new FetchError('unusable', message, { reason: { code: 'redirected', values: { url } } });
}
