import { reportTo, type Problem } from '../../config/problem.js';
import type { RouteDefinition } from '../../config/route-definition.js';
import type { Settings } from '../../config/settings.js';
import { registryNames } from './registries.js';

const advice =
  'Name a registry (eureka.client.enabled=true, spring.cloud.nacos.discovery.enabled=true or ' +
  'spring.cloud.consul.enabled=true uses the one on localhost), or list instances under ' +
  'spring.cloud.discovery.client.simple.instances.';

/** The service that a route balances over, as written. */
export function serviceOf({ uri }: RouteDefinition, { uriSchemes }: Settings): string | undefined {
  const { scheme = '', service } =
    /^(?<scheme>[^:]+):(?:\w+:)?\/\/(?<service>[^/:?]+)/.exec(uri)?.groups ?? {};
  const lowerCase = scheme.toLowerCase();
  return lowerCase === 'lb' || uriSchemes[lowerCase] === 'lb' ? service : undefined;
}

/** Spring finds its registry on the class path, so its configs often name none. */
export function checkInstanceSources(settings: Settings, problems: Problem[]): void {
  const { discovery } = settings;
  if (settings.hub || registryNames.some((name) => discovery[name])) return;
  const warn = (fault: string, origin: RouteDefinition['origin']) =>
    reportTo(problems, origin).warn('no-instance-source', `${fault}. ${advice}`);

  if (discovery.locator && discovery.staticInstances.length === 0) {
    warn('The discovery locator is on, but has no services to locate', discovery.locator.origin);
  }

  const listed = new Set(discovery.staticInstances.map(({ serviceId }) => serviceId.toLowerCase()));
  const stranded = settings.routes.filter((route) => {
    const service = serviceOf(route, settings);
    return route.enabled && service !== undefined && !listed.has(service.toLowerCase());
  });
  if (stranded.length > 0) {
    const uris = [...new Set(stranded.map(({ uri }) => uri))];
    warn(`Nothing supplies instances for ${uris.join(', ')}, so calls get 503`, stranded[0]?.origin);
  }
}
