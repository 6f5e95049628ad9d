import type { AddedParameter } from '../../../catalog/addressing/addresser.js';
import { relaxed } from '../../../config/property-name.js';
import { mask } from '../../../config/secrets.js';
import type { Route, RoutePredicate } from '../../../gateway/routing/route.js';
import { regexChoices, regexSample } from './regex-sample.js';

/** What a schema says of the values that a Java regular expression matches whole. */
export function valuesOf(regexp: string | undefined): Partial<AddedParameter> {
  if (regexp === undefined) return {};
  const choices = regexChoices(regexp);
  if (choices) return { default: choices[0], enum: choices };
  return { pattern: schemaPattern(regexp), example: regexSample(regexp) };
}

/** Nothing where JavaScript would refuse Java's syntax, or read it as something else. */
function schemaPattern(regexp: string): string | undefined {
  try {
    const { source } = new RegExp(`^(?:${regexp})$`, 'u');
    return /&&|\[[^\]]*\[|\\p/.test(regexp) ? undefined : source;
  } catch {
    return undefined;
  }
}

/** A version, a tenant, a media type or a language, as in `X-Api-Version`, `tenant_id` and `Accept`. */
const harmlessName =
  /^x?(api|app|client|accept)?(v|ver|version)$|^x?tenant(id|name|code)?$|^(accept(language)?|contenttype|mediatype|format|lang|language|locale)$/;

/** Predicates that take nothing from the caller which could be a key. */
const harmlessPredicate = /^(Host|Weight|After|Before|Between|(XForwarded)?RemoteAddr|Version)$/;

/** @param required The name of the header, query parameter or cookie that the predicate asks for. */
export const isHarmless = (predicate: string, required = ''): boolean =>
  harmlessPredicate.test(predicate) || harmlessName.test(relaxed(required));

/**
 * A route may be guarded by `Header=X-Gate, abc`, and a reader is not to learn the key. No list of names finds every
 * key, so a value is shown only if it is known to be harmless, or the route's metadata names it as public.
 */
function isPublic({ name, requires }: RoutePredicate, { definition }: Route): boolean {
  if (isHarmless(name, requires?.name)) return true;
  const [, stated] =
    Object.entries(definition.metadata).find(([key]) => relaxed(key) === 'publicconditions') ?? [];
  // Spring's actuator gives a list in metadata as an object with the keys 0, 1 and so on.
  const names = typeof stated === 'string' ? stated.split(',') : Object.values(stated ?? {}).map(String);
  return names.some((each) => each.trim().toLowerCase() === (requires?.name ?? name).toLowerCase());
}

function shownCondition(predicate: RoutePredicate, route: Route): string {
  const { name, requires, description } = predicate;
  const hasValue = requires ? (requires.regexp ?? requires.value) !== undefined : description !== name;
  if (!hasValue || isPublic(predicate, route)) return description;
  return requires ? `${name}=${requires.name}, ${mask}` : `${name}=${mask}`;
}

/** A route's conditions, without the values that may be secrets. */
export function shownConditions(route: Route, conditions: string[]): string[] {
  return route.predicates
    .filter(({ description }) => conditions.includes(description))
    .map((predicate) => shownCondition(predicate, route));
}

const known = new WeakMap<Route, AddedParameter[]>();

/** The headers, query parameters and cookies without which the route does not take a request. */
export function requiredParameters(route: Route): AddedParameter[] {
  if (!known.has(route)) {
    const parameters = route.predicates.flatMap((predicate): AddedParameter[] => {
      const { requires } = predicate;
      if (!requires || requires.in === 'host') return [];
      const { name, regexp, value } = requires;
      const values = value === undefined ? valuesOf(regexp) : { default: value };
      const description = `The gateway requires it: \`${shownCondition(predicate, route)}\``;
      return [{ in: requires.in, name, description, ...(isPublic(predicate, route) && values) }];
    });
    known.set(route, parameters);
  }
  return known.get(route)!;
}

/** A request for a URL with what a route requires of a caller. */
export function meetRequirements(
  route: Route,
  url: string,
): { url: string; headers: Record<string, string> } {
  const headers = new Map<string, string>();
  const query = new URLSearchParams();
  for (const { requires } of route.predicates) {
    if (!requires) continue;
    const { name, regexp } = requires;
    const value = requires.value ?? (regexp && (regexChoices(regexp)?.[0] ?? regexSample(regexp))) ?? '1';
    if (requires.in === 'query') query.append(name, value);
    else if (requires.in === 'header') headers.set(name.toLowerCase(), value);
    else if (requires.in === 'host') headers.set('host', value.replace(/\{[^{}]*\}|\*+|\?/g, 'x'));
    else headers.set('cookie', [headers.get('cookie') ?? [], `${name}=${value}`].flat().join('; '));
  }
  const added = query.size > 0 ? (url.includes('?') ? '&' : '?') + query.toString() : '';
  return { url: url + added, headers: Object.fromEntries(headers) };
}
