export type Claims = Readonly<Record<string, unknown>>;

/** A name may have dots of its own, as Auth0's URLs do, or lead into an object, as `realm_access.roles` does. */
export function claimAt(holder: unknown, name: string): unknown {
  if (typeof holder !== 'object' || holder === null) return undefined;
  if (Object.hasOwn(holder, name)) return (holder as Claims)[name] ?? undefined;
  const outer = Object.keys(holder).find((key) => name.startsWith(`${key}.`));
  return outer === undefined ? undefined : claimAt((holder as Claims)[outer], name.slice(outer.length + 1));
}

export const asText = (value: unknown): string =>
  typeof value === 'string'
    ? value
    : Array.isArray(value)
      ? value.map(asText).join(',')
      : JSON.stringify(value);

/** `{ "admin": false }` and `{ "admin": [] }` grant nothing. */
const isGranted = (value: unknown): boolean =>
  Array.isArray(value) ? value.length > 0 : value === true || (typeof value === 'object' && value !== null);

function namesIn(value: unknown): string[] {
  if (value === undefined || value === null) return [];
  if (typeof value !== 'object') return [asText(value)];
  if (Array.isArray(value)) return value.flatMap(namesIn);
  const { name, isEnabled } = value as Claims;
  // Casdoor lists objects with a name, and Zitadel has an object with a key for each role.
  if (typeof name === 'string') return isEnabled === false ? [] : [name];
  return Object.entries(value).flatMap(([key, granted]) => (isGranted(granted) ? key : []));
}

/** The roles, groups or scopes in a claim. Without a delimiter, a text is one name, whatever spaces it has. */
export function namesAt(claims: Claims, claim: string, delimiter?: string): string[] {
  const value = claimAt(claims, claim);
  return typeof value === 'string' && delimiter !== undefined ? value.split(delimiter) : namesIn(value);
}

/** Spring's `ROLE_ADMIN` also counts as `ADMIN`. */
export const withPlainRoles = (roles: string[]): Set<string> =>
  new Set(roles.flatMap((role) => [role, role.replace(/^ROLE_/, '')]));
