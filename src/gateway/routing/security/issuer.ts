/** The usual slip in an issuer's name, and a hard one to see. */
export const differByFinalSlash = (one: unknown, other: unknown): boolean =>
  one === `${String(other)}/` || other === `${String(one)}/`;

export function describeOtherIssuer(configured: string, actual: string): string {
  const hint = differByFinalSlash(configured, actual) ? ' (only the final slash differs)' : '';
  return `the provider calls itself ${actual}; set issuer-uri to exactly that${hint}`;
}
