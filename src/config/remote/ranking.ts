import { z } from 'zod';
import type { Problem } from '../problem.js';
import { Properties } from '../properties.js';
import type { PropertySource } from '../property-source.js';
import type { LocalDocuments } from '../sources/local-documents.js';
import type { Placement } from './remote-source.js';

export interface PlacedSource extends Placement {
  source: PropertySource;
}

interface Layers {
  local: LocalDocuments;
  /** Each in rising order of precedence. */
  remote: readonly PlacedSource[];
  environment: readonly PropertySource[];
}

export const isBootstrapFile = (file = ''): boolean => /(^|[\\/])bootstrap[^\\/]*$/.test(file);

const isFromBootstrap = ({ properties }: PropertySource): boolean =>
  isBootstrapFile(properties[0]?.origin?.file);

/**
 * Puts remote documents among the local ones and the environment, where Spring does. An import stands
 * directly above the document that names it, and so below a profile's file, unless it is a profile's own.
 */
export function rankSources({ local, remote, environment }: Layers, problems: Problem[]): PropertySource[] {
  const importedAt = (position: number, isForProfile: boolean) =>
    remote.filter((placed) => {
      const places = local.remoteImports.get(placed.importedBy ?? '');
      return (
        Boolean(placed.isForProfile) === isForProfile &&
        places?.[isForProfile ? 'afterProfiles' : 'afterDocument'] === position
      );
    });
  const importOrder = [...local.remoteImports.keys()];
  const importsBelow = (position: number) =>
    [false, true]
      .flatMap((isForProfile) =>
        importedAt(position, isForProfile).sort(
          (a, b) => importOrder.indexOf(a.importedBy!) - importOrder.indexOf(b.importedBy!),
        ),
      )
      .map(({ source }) => source);
  const files = [
    ...importsBelow(0),
    ...local.sources.flatMap((source, index) => [source, ...importsBelow(index + 1)]),
  ];

  const named = remote.filter(({ importedBy }) => importedBy === undefined).map(({ source }) => source);
  if (named.length === 0 || !isBootstrapMode(local.sources, environment))
    return [...files, ...named, ...environment];

  // Spring takes these three from the remote configuration alone: the server decides who may override it.
  const switches = Properties.of(named).at('spring.cloud.config');
  const read = (key: string, fallback: boolean) =>
    switches.bind(key, z.boolean().optional(), problems) ?? fallback;
  const [allowsOverride, overridesNone, overridesEnvironment] = [
    read('allow-override', true),
    read('override-none', false),
    read('override-system-properties', true),
  ];
  if (allowsOverride && overridesNone) return [...named, ...files, ...environment];
  if (allowsOverride && !overridesEnvironment) return [...files, ...named, ...environment];
  problems.push(...warnOfOverridden(environment, named));
  return [...files, ...environment, ...named];
}

function isBootstrapMode(files: readonly PropertySource[], environment: readonly PropertySource[]): boolean {
  const properties = Properties.of(environment);
  const switches = ['spring.cloud.bootstrap.enabled', 'spring.config.use-legacy-processing'];
  return files.some(isFromBootstrap) || switches.some((key) => properties.text(key) === 'true');
}

function warnOfOverridden(
  environment: readonly PropertySource[],
  remote: readonly PropertySource[],
): Problem[] {
  const [variables, winners] = [Properties.of(environment), Properties.of(remote)];
  return winners.leaves().flatMap(([name, { property: winner }]) => {
    const loser = name.includes('.') ? variables.at(name).property : undefined;
    // A remote value such as ${SERVER_PORT:80} takes the variable in.
    if (!loser || loser.value === winner!.value || winner!.value.includes(`\${${loser.name}`)) return [];
    const message =
      `${loser.name} has no effect: as in Spring's bootstrap mode, ${name} in ${winner!.origin?.file} wins. ` +
      'Pass it on the command line, or set spring.cloud.config.override-system-properties: false in the remote configuration.';
    return { severity: 'warning', code: 'overridden-variable', message, ...loser.origin };
  });
}
