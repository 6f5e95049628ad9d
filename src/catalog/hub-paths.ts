/** The hub's fixed paths. It also owns everything below `/_gatefold/` and `/swagger-ui/`. */
const fixedPaths = new Set([
  '/doc.html',
  '/swagger-ui.html',
  '/swagger-ui',
  '/swagger-resources',
  '/swagger-resources/configuration/ui',
  '/swagger-resources/configuration/security',
  '/v3/api-docs/swagger-config',
]);

/** `path` is counted from the hub's root. */
export function isHubPath(path: string): boolean {
  return fixedPaths.has(path) || path.startsWith('/_gatefold/') || path.startsWith('/swagger-ui/');
}
