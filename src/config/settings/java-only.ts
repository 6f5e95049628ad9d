import { reportTo, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { jwtPrefix } from './security.js';

const hubAdvice = 'To keep that gateway and only add the portal, run "gatefold hub URL".';

/** On one line, as every problem is printed, and valid YAML as it stands. */
const sampleRules =
  'gatefold.security.rules: [{ paths: [/auth/login, /public/**], access: permit }, { paths: [/admin/**], roles: [ADMIN] }]';

/** Without this, a gateway that Spring Security used to guard would start wide open. */
export function refuseSpringSecurity(properties: Properties, problems: Problem[]): void {
  const security = properties.at('spring.security');
  const refuse = (view: Properties, message: string): void =>
    reportTo(problems, view.originOf('')).error('spring-security', `${message}${hubAdvice}`);
  const jwt = properties.at(jwtPrefix);
  const jwtKeys = new Set(jwt.written);
  const other = security.leaves().find(([, leaf]) => !jwtKeys.has(leaf.property!))?.[1];

  if (security.has('oauth2.client.registration')) {
    refuse(
      security.at('oauth2.client.registration'),
      'spring.security.oauth2.client.registration is set, but Gatefold neither logs users in to routes nor gets tokens for them. ' +
        'If your routes need neither, set gatefold.ignore.security: true, and gatefold.security.rules to check bearer tokens. ',
    );
  } else if (other) {
    refuse(
      other,
      `${other.name} is set, but Gatefold does not run Spring Security, so the routes that it guards would be open. Check access ` +
        'with gatefold.security.rules, gatefold.token, ForwardAuth or a plugin (gatefold.plugins), then set gatefold.ignore.security: true. ',
    );
  } else if (jwt.children().length > 0 && !properties.at('gatefold.security.rules').isList) {
    refuse(
      jwt,
      `${jwtPrefix} says how to check a token, but which paths need one, or a role, is in your Java code. ` +
        `Write those rules in their order, like this: "${sampleRules}". Any other request needs a valid token. `,
    );
  }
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
