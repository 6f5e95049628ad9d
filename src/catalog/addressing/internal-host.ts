const privateAddress = /^(127|10|0|192\.168|169\.254|172\.(1[6-9]|2\d|3[01]))(\.\d+)+$|^\[(::1|f[cde])/i;
const privateName = /^[^.[]+$|\.(local|localhost|internal|svc|lan)$/i;

/** What a reader from outside the team gets in place of an internal origin. */
export const hiddenOrigin = 'https://internal.invalid';

/** Whether an origin can only mean something inside a network. It need not be a valid URL. */
export function isInternal(origin: string): boolean {
  const host = /\/\/(?:[^@/]*@)?(\[[^\]]*\]|[^:/]+)/.exec(origin)?.[1];
  return host !== undefined && (privateAddress.test(host) || privateName.test(host));
}
