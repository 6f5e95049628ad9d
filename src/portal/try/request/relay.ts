import type { Operation } from '../../../openapi/model/model-types.js';
import type { ApiRequest } from '../../../openapi/request/api-request.js';

/** Whoever resolves such a segment sends the request to another path, which may be another service's. */
export const hasDotSegment = (url: string): boolean => /^[^?]*\/(\.|%2e){1,2}(\/|;|\?|$)/i.test(url);

/**
 * A redirect may lead to another service, which must not get the headers or the body, so only a plain
 * read may follow one. A redirect that the document lists is the reply, and is shown too.
 */
export const mayFollowRedirect = ({ method, headers }: ApiRequest, { responses }: Operation): boolean =>
  (method === 'GET' || method === 'HEAD') &&
  headers.every(([name]) => name.toLowerCase() === 'accept') &&
  !responses.some(({ status }) => /^3(0[12378]|XX)$/i.test(status));
