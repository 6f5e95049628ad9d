import { createHash } from 'node:crypto';
import type { Subject } from './readings.js';
import type { PathRule } from './service-paths.js';

/** What a service has shown of one claim. */
export interface Conclusion {
  /** The reading that it confirmed, or else the likeliest that it did not deny. */
  reading: PathRule;
  /** The scopes in which that reading is confirmed. */
  confirmed: string[];
  /** Set if the service refuses a path that it does not have, so that a successful call means something. */
  callsConfirm?: {
    /** The operations, by place in the outline, whose paths would also exist under another reading. */
    except: number[];
  };
}

/** What a service has shown of a document's addresses. It is stored with the document. */
export interface Confirmation {
  /** A hash of all that it depends on. */
  terms: string;
  /** By the claim's id. */
  conclusions: Record<string, Conclusion>;
  /** The reading to prefer for a claim that has no conclusion. */
  assumed?: PathRule;
  /** The service did not answer, and is to be asked again. */
  retry: boolean;
  /** How often in a row it has not answered, and when to ask next, in milliseconds since 1970. */
  backOff?: { count: number; until: number };
}

/** A hash of all that a confirmation depends on. */
export function termsOf({ service, document, addresser }: Subject): string {
  const { basePath, publicPrefix, username, headers } = service.settings;
  const { route, publicRoot, serviceRoot, sentPrefix } = document.place;
  const terms = [
    document.outline.digest,
    [route, publicRoot, serviceRoot, sentPrefix],
    [basePath, publicPrefix, username, Object.keys(headers)],
    addresser.describeWays(),
  ];
  return createHash('sha1').update(JSON.stringify(terms)).digest('base64url');
}

/** A successful call of an operation that waits for one. */
export interface AwaitedCall {
  claim: string;
  scope: string;
}

export function confirmedByCall(confirmation: Confirmation, { claim, scope }: AwaitedCall): Confirmation {
  const conclusion = confirmation.conclusions[claim]!;
  const confirmed = [...conclusion.confirmed, scope];
  return {
    ...confirmation,
    conclusions: { ...confirmation.conclusions, [claim]: { ...conclusion, confirmed } },
  };
}
