import { z } from 'zod';
import type { Origin, Problem } from '../../problem.js';
import type { Properties } from '../../properties.js';
import type { ComponentDefinition } from '../../route-definition.js';
import { readComponents } from '../components.js';
import { gatewayProperties, isGatewayEnabled } from '../routes.js';

export interface WrittenExpression {
  source: string;
  origin?: Origin;
}

export interface LocatorSettings {
  routeIdPrefix: string;
  lowerCaseServiceId: boolean;
  include: WrittenExpression;
  url: WrittenExpression;
  /** Every argument is an expression. */
  predicates: ComponentDefinition[];
  filters: ComponentDefinition[];
  origin?: Origin;
}

const schema = z.object({
  enabled: z.boolean().default(false),
  routeIdPrefix: z.string().default('ReactiveCompositeDiscoveryClient_'),
  lowerCaseServiceId: z.boolean().default(false),
});

const defaultPredicate = { name: 'Path', args: { pattern: "'/' + serviceId + '/**'" } };
const defaultFilter = {
  name: 'RewritePath',
  args: { regexp: "'/' + serviceId + '/?(?<remaining>.*)'", replacement: "'/${remaining}'" },
};

export function readLocatorSettings(
  properties: Properties,
  problems: Problem[],
): LocatorSettings | undefined {
  const locator = gatewayProperties(properties).at('discovery.locator');
  const switches = locator.bind('', schema, problems);
  if (!switches?.enabled || !isGatewayEnabled(properties)) return undefined;

  const expression = (key: string, fallback: string) => ({
    source: locator.bind(key, z.string().optional(), problems) || fallback,
    origin: locator.originOf(key),
  });
  const components = (kind: 'predicate' | 'filter', fallback: ComponentDefinition) =>
    locator.has(`${kind}s`) ? readComponents(locator.at(`${kind}s`), kind, problems) : [fallback];

  return {
    routeIdPrefix: switches.routeIdPrefix,
    lowerCaseServiceId: switches.lowerCaseServiceId,
    include: expression('include-expression', 'true'),
    url: expression('url-expression', "'lb://' + serviceId"),
    predicates: components('predicate', defaultPredicate),
    filters: components('filter', defaultFilter),
    origin: locator.originOf('enabled'),
  };
}
