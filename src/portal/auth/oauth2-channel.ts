/**
 * Joins the callback window to the tab that began the sign-in; only those two know `state`.
 * `window.opener` would not do: a provider's Cross-Origin-Opener-Policy cuts it.
 */
export const callbackChannel = (state: string): BroadcastChannel =>
  new BroadcastChannel(`gatefold-oauth2:${state}`);
