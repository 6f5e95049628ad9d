import type { Problem } from '../../config/problem.js';
import type { ComponentDefinition, RouteDefinition } from '../../config/route-definition.js';
import type { Settings } from '../../config/settings.js';
import type { LocatorSettings, WrittenExpression } from '../../config/settings/discovery/locator.js';
import { messageOf } from '../../core/errors.js';
import { hasSecretWord } from '../../core/secret-names.js';
import type { Instance, Services } from './instance.js';
import { parseExpression, type Expression } from './spel/expression.js';
import { asBoolean, toText } from './spel/values.js';

type Locate = (instance: Instance) => RouteDefinition | undefined;

/** A name becomes part of a path pattern and a regex, where `*` or `(` would claim other services' paths. */
const routableName = /^[\p{L}\p{N}_][\p{L}\p{N}._-]*$/u;

/** One route for each service. A service that the expressions fail on is left out with a warning. */
export function locatorRoutes(
  settings: Settings,
  services: Services,
  problems: Problem[],
): RouteDefinition[] {
  const { locator } = settings.discovery;
  const locate = locator && compileLocator(locator, problems);
  if (!locate) return [];

  // Through a route to itself, anyone could call the gateway from the gateway's own address.
  const own = ownNames(settings);
  return [...services].flatMap(([name, [instance]]) => {
    if (!instance || own.includes(name)) return [];
    try {
      return locate(instance) ?? [];
    } catch (error) {
      const message = `The discovery locator left out ${JSON.stringify(instance.serviceId)}: ${messageOf(error)}`;
      problems.push({ severity: 'warning', code: 'service-not-located', message, ...locator.origin });
      return [];
    }
  });
}

function ownNames({ applicationName, discovery: { eureka, nacos, consul } }: Settings): string[] {
  const names = [applicationName, eureka?.registration?.appname, nacos?.service, consul?.serviceName];
  return names.flatMap((name) => name?.toLowerCase() ?? []);
}

function compileLocator(locator: LocatorSettings, problems: Problem[]): Locate | undefined {
  const problemsBefore = problems.length;
  const include = compile('include-expression', locator.include, problems);
  const url = compile('url-expression', locator.url, problems);
  const predicates = locator.predicates.map((predicate) => compileComponent(predicate, problems));
  const filters = locator.filters.map((filter) => compileComponent(filter, problems));
  if (problems.length > problemsBefore) return undefined;

  return (instance) => {
    if (!asBoolean(include(instance))) return undefined;
    if (!routableName.test(instance.serviceId)) throw new Error('its name cannot be part of a URL');
    const forArgs = locator.lowerCaseServiceId
      ? { ...instance, serviceId: instance.serviceId.toLowerCase() }
      : instance;
    return {
      id: locator.routeIdPrefix + instance.serviceId,
      uri: toText(url(instance)),
      order: 0,
      predicates: predicates.map((predicate) => predicate(forArgs)),
      filters: filters.map((filter) => filter(forArgs)),
      // Services publish `user.password` for Spring Boot Admin, and the actuator shows a route's metadata.
      metadata: Object.fromEntries(Object.entries(instance.metadata).filter(([key]) => !hasSecretWord(key))),
      enabled: true,
      origin: locator.origin,
      located: true,
    };
  };
}

function compileComponent(component: ComponentDefinition, problems: Problem[]) {
  const { name, origin } = component;
  const expressions = Object.entries(component.args).map(
    ([key, source]) => [key, compile(`${name} argument`, { source, origin }, problems)] as const,
  );
  return (instance: Instance): ComponentDefinition => {
    const args = expressions.map(([key, expression]) => {
      const value = expression(instance);
      if (value === null) throw new Error(`${component.args[key]} has no value`);
      return [key, toText(value)] as const;
    });
    return { name, origin, args: Object.fromEntries(args) };
  };
}

function compile(what: string, { source, origin }: WrittenExpression, problems: Problem[]): Expression {
  try {
    return parseExpression(source);
  } catch (error) {
    const message = `discovery locator: cannot use the ${what} ${JSON.stringify(source)}: ${messageOf(error)}`;
    problems.push({ severity: 'error', code: 'invalid-expression', message, ...origin });
    return () => null;
  }
}
