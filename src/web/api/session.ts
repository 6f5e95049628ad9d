import type { EnvelopeRule } from '../../openapi/envelope.js';

/** `GET /_gatefold/session`. Like every path of the hub, it answers 401 to a reader who may see nothing. */
export interface SessionInfo {
  via: 'password' | 'oidc' | 'none';
  name?: string;
  /** The account's `sub` at the provider. Two accounts may have one name. */
  subject?: string;
  /** Audiences are configured, so a reader may see only a part. */
  hasAudiences?: true;
  /** `gatefold.docs.envelope`, if it is set. */
  envelope?: EnvelopeRule;
  /** A login is configured, and this reader has none. */
  canSignIn: boolean;
  /** The reader has a session. One who sends a header with each request has none to end. */
  canSignOut: boolean;
}

/** From the hub's root. The page takes `next`, a path from that root such as `doc.html#/orders`. */
export const signInPath = '_gatefold/sign-in';

/** A POST with `Content-Type: application/json` ends the session, and answers 204. */
export const signOutPath = '_gatefold/sign-out';

/** What the sign-in page posts to its own path. Without a password, it starts OpenID Connect. */
export interface SignInRequest {
  /** The hub's root as the browser sees it, such as `https://example.com/docs/`. */
  root: string;
  next: string;
  username?: string;
  password?: string;
}

/** With the hub's path after it, the `BroadcastChannel` on which tabs say `signed-out` or `opened`. */
export const readerChannel = 'gatefold-reader:';

/**
 * A random value in `localStorage`. An app around the hub signs out with `Clear-Site-Data`, which tells no tab, so a
 * tab makes sure that this is still there before it sends credentials.
 */
export const storageIdKey = 'gatefold-storage-id';
