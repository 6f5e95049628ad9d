import { defaultServiceDocs, type DocsSettings, type ServiceDocsSettings } from '../config/settings/docs.js';

/** The key that names a service: its id exactly, or else its id or another of its names in any case. */
export function keyFor([id, ...aliases]: [string, ...string[]], byKey: object): string | undefined {
  if (Object.hasOwn(byKey, id)) return id;
  const keys = Object.keys(byKey);
  return [id, ...aliases].flatMap(
    (name) => keys.find((key) => key.toLowerCase() === name.toLowerCase()) ?? [],
  )[0];
}

/** What `gatefold.docs` says of one service. */
export function settingsFor(names: [string, ...string[]], docs: DocsSettings): ServiceDocsSettings {
  const key = keyFor(names, docs.services);
  const own = key === undefined ? defaultServiceDocs : docs.services[key]!;
  return { ...own, excludePaths: [...docs.excludePaths, ...own.excludePaths] };
}
