import { join, parse, resolve } from 'node:path';
import { resourcePath } from '../locations.js';
import { ConfigError } from '../problem.js';
import type { Properties } from '../properties.js';
import type { ConfigFiles } from './config-files.js';
import { formatOf, type Format } from './formats.js';
import { listAt } from './profiles.js';

export interface Location {
  path: string;
  format: Format;
  isOptional: boolean;
}

/** Files in rising order of precedence. Their profile variants stand above all of them. */
export type LocationGroup = Location[];

const extensions = ['.yaml', '.yml', '.properties'];
const classpath = 'src/main/resources';

/** Where configuration is looked for: the named files and folders, or else where Spring looks. */
export function findLocations(
  named: string[] | undefined,
  overrides: Properties,
  files: ConfigFiles,
): LocationGroup[] {
  const listed = (key: string): string[] => listAt(overrides.at(`spring.config.${key}`));
  const names = ['bootstrap', ...(overrides.has('spring.config.name') ? listed('name') : ['application'])];
  const inFolders = (folders: string[], name: string): LocationGroup =>
    folders.flatMap((folder) => candidates(resolve(files.cwd, folder), name));

  function groupsAt(location: string): LocationGroup[] {
    const path = resourcePath(location.replace(/^optional:/, ''), undefined, files.cwd);
    const isOptional = location.startsWith('optional:');
    if (!files.isFolder(path)) return [[{ path, format: formatOf(path), isOptional }]];
    const groups = names.map((name) => inFolders([path, join(path, 'config')], name));
    return isOptional ? groups : requireAny(groups, files, path);
  }

  const locations = named ?? (overrides.has('spring.config.location') ? listed('location') : undefined);
  const additional = listed('additional-location').flatMap(groupsAt);
  if (locations) return [...locations.flatMap(groupsAt), ...additional];
  const defaults = names.flatMap((name) =>
    [classpath, '.'].map((folder) => inFolders([folder, join(folder, 'config')], name)),
  );
  return requireAny([...defaults, ...additional], files, files.cwd);
}

/** `name.yaml`, `name.yml` and `name.properties` in a folder. */
export function candidates(folder: string, name: string): LocationGroup {
  return extensions.map((extension) => ({
    path: join(folder, name + extension),
    format: formatOf(extension),
    isOptional: true,
  }));
}

/** `application-dev.yml` for `application.yml`. */
export function profileVariant({ path, format }: Location, profile: string): Location {
  const { dir, name, ext } = parse(path);
  return { path: join(dir, `${name}-${profile}${ext}`), format, isOptional: true };
}

function requireAny(groups: LocationGroup[], files: ConfigFiles, folder: string): LocationGroup[] {
  if (groups.flat().some(({ path, isOptional }) => !isOptional || files.exists(path))) return groups;
  const message = `there is no application.yml, application.properties or bootstrap.yml in ${folder}. Name a file with -c FILE, or try "gatefold demo".`;
  throw new ConfigError([{ severity: 'error', code: 'no-config', message }]);
}
