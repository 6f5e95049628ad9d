import { PathPattern } from '../../../config/patterns/path-pattern.js';
import type { Settings } from '../../../config/settings.js';
import { percentDecode } from '../../../core/paths.js';
import type { AuthRequirement } from '../../../openapi/address.js';
import { AccessRules } from './access-rules.js';

/** `path` is public, has the base path, and may be a template. `filters` are the names of those of its route. */
export type RequirementsOf = (method: string, path: string, filters?: readonly string[]) => AuthRequirement[];

/** A document's parameter names need not be valid in a pattern, so any segment with one stands for every text. */
function templateOf(path: string): PathPattern {
  const segments = path.split('/').map(percentDecode);
  const written = segments.map((segment, index) => (/[{}*?/\\]/.test(segment) ? `{v${index}}` : segment));
  return new PathPattern(written.join('/'), false);
}

/**
 * Gives the function that says what the gateway demands of an operation: nothing, if it is open. It knows
 * nothing of plugins' checks. It needs only plain data, so it also works on a worker thread.
 */
export function authRequirements(
  { security, token }: Pick<Settings, 'security' | 'token'>,
  basePath: string,
): RequirementsOf {
  const rules = security && new AccessRules(security.rules, basePath);
  const openPaths = token?.openPaths.map((path) => new PathPattern(basePath + path)) ?? [];

  return (method, path, filters = []) => {
    const demands: AuthRequirement[] = [];
    const template = (rules ?? token) && templateOf(path);
    if (rules && template) {
      const { rule, varies } = rules.ruleForAll(method.toUpperCase(), template);
      if (rule.access === 'deny') demands.push({ kind: 'denied' });
      if (rule.access === 'authenticated')
        demands.push({ kind: 'jwt', roles: rule.roles, scopes: rule.scopes });
      if (varies) demands.push({ kind: 'varies' });
    }
    if (token && template && !openPaths.some((pattern) => pattern.covers(template)))
      demands.push({ kind: 'token', header: token.header, query: token.query, cookie: token.cookie });
    if (filters.includes('ForwardAuth')) demands.push({ kind: 'forward-auth' });
    return demands;
  };
}
