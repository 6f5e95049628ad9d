import { GatewayError } from '../../proxy/gateway-error.js';

/** RFC 6750, section 3, with the parameters that Spring Security sends. */
function refusal(status: number, message: string, code?: string): GatewayError {
  const parameters = ` error="${code}", error_description="${message}", error_uri="https://tools.ietf.org/html/rfc6750#section-3.1"`;
  return new GatewayError(status, message, {
    headers: { 'WWW-Authenticate': `Bearer${code ? parameters : ''}` },
  });
}

export const missingToken = (): GatewayError => refusal(401, 'This request needs a bearer token');

/** `reason` goes into a quoted header parameter, so it never holds text from the token. */
export const invalidToken = (reason: string): GatewayError => refusal(401, reason, 'invalid_token');

export const severalTokens = (): GatewayError =>
  refusal(400, 'The request has more than one Authorization header', 'invalid_request');

export const forbidden = (): GatewayError =>
  refusal(403, 'The token does not give access to this path', 'insufficient_scope');
