import type { Problem } from '../problem.js';
import type { Properties } from '../properties.js';

const hubAdvice = 'To keep that gateway and only add the portal, run "gatefold hub URL".';

/** Without this, a gateway that Spring Security used to guard would start wide open. */
export function refuseSpringSecurity(properties: Properties, problems: Problem[]): void {
  const security = properties.at('spring.security');
  const [name] = security.leaves().at(0) ?? [];
  if (name === undefined) return;
  const message =
    `spring.security.${name} is set, but Gatefold does not run Spring Security, so the routes that it guards would be open. ` +
    `Check access with gatefold.token or a plugin (gatefold.plugins), then set gatefold.ignore.security: true. ${hubAdvice}`;
  problems.push({ severity: 'error', code: 'spring-security', message, ...security.originOf('') });
}

export function reportZuul(properties: Properties, hasRoutes: boolean, problems: Problem[]): void {
  const zuul = properties.at('zuul');
  if (zuul.isFromEnvironment) return;
  const message =
    'this is configuration for Netflix Zuul, which Gatefold does not read. Rewrite each zuul.routes entry under ' +
    'spring.cloud.gateway.routes: "path" as a Path predicate, "url" or lb://serviceId as the uri, and StripPrefix ' +
    'unless stripPrefix is false. For routes that Zuul took from discovery, enable spring.cloud.gateway.discovery.locator. ' +
    hubAdvice;
  problems.push({
    severity: hasRoutes ? 'warning' : 'error',
    code: 'zuul-config',
    message,
    ...zuul.originOf(''),
  });
}
