import { z } from 'zod';
import type { Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import {
  nacosConfigProperties,
  readNacosConnection,
  type NacosConnection,
} from '../settings/discovery/nacos.js';
import { isBootstrapFile } from './ranking.js';
import { importsOf, type Placement, type RemoteRequest } from './remote-source.js';

export interface DataId {
  placement: Placement;
  dataId: string;
  group: string;
  /** The data id's own, or else `file-extension`. */
  extension: string;
  /** Whether changes are applied live. */
  refresh: boolean;
  required: boolean;
}

const defaultGroup = 'DEFAULT_GROUP';

const listSchema = z.array(
  z.object({
    dataId: z.string(),
    group: z.string().default(defaultGroup),
    refresh: z.boolean().default(false),
  }),
);

const schema = z.object({
  name: z.string().optional(),
  prefix: z.string().optional(),
  group: z.string().default(defaultGroup),
  fileExtension: z.string().default('properties'),
  preference: z.enum(['local', 'remote']).default('local'),
  refreshEnabled: z.boolean().default(true),
  sharedDataids: z.array(z.string()).default([]),
  refreshableDataids: z.array(z.string()).default([]),
});

type Written = z.infer<typeof schema>;
type Named = Pick<DataId, 'dataId' | 'group' | 'refresh'>;

const namingKeys = [
  ...['server-addr', 'namespace', 'group', 'name', 'prefix', 'file-extension', 'enabled'],
  ...['shared-configs', 'shared-dataids', 'extension-configs', 'ext-config'],
].map((key) => `config.${key}`);

export function wantsNacosConfig(local: Properties, imports: string[]): boolean {
  if (nacosConfigProperties(local).text('config.enabled')?.toLowerCase() === 'false') return false;
  return importsOf('nacos', imports).length > 0 || usesBootstrapKeys(local, imports);
}

/** Beside imports, the same keys only say how to connect, unless they stand in a bootstrap file. */
function usesBootstrapKeys(local: Properties, imports: string[]): boolean {
  const nacos = nacosConfigProperties(local);
  const isInBootstrap = (key: string) => isBootstrapFile(nacos.originOf(key)?.file);
  if ([...namingKeys, 'server-addr'].some(isInBootstrap)) return true;
  return importsOf('nacos', imports).length === 0 && namingKeys.some((key) => nacos.has(key));
}

export function readNacosConfigSettings(
  request: RemoteRequest,
  problems: Problem[],
): { connection: NacosConnection | undefined; dataIds: DataId[] } {
  return {
    connection: readNacosConnection(nacosConfigProperties(request.local), 'config', problems),
    dataIds: readDataIds(request, problems),
  };
}

/** The data ids that a config asks for, lowest precedence first. */
function readDataIds(request: RemoteRequest, problems: Problem[]): DataId[] {
  const written = nacosConfigProperties(request.local).bind('config', schema, problems);
  if (!written) return [];

  const imported = importsOf('nacos', request.imports).map(
    ({ written: importedBy, location, parameters, optional }) => ({
      dataId: location,
      group: parameters.get('group') || written.group,
      refresh: parameters.get('refreshEnabled') !== 'false',
      required: !optional,
      placement: {
        importedBy,
        isForProfile: (parameters.get('preference')?.toLowerCase() ?? written.preference) === 'remote',
      },
    }),
  );
  const named = usesBootstrapKeys(request.local, request.imports)
    ? bootstrapDataIds(request, written, problems)
    : [];
  return [...imported, ...named.map((each) => ({ ...each, required: false, placement: {} }))].map((each) => ({
    ...each,
    refresh: each.refresh && written.refreshEnabled,
    extension: /\.(ya?ml|properties|json|xml)$/i.exec(each.dataId)?.[1] ?? written.fileExtension,
  }));
}

function bootstrapDataIds(
  { local, profiles }: RemoteRequest,
  written: Written,
  problems: Problem[],
): Named[] {
  const list = (key: string): Named[] => {
    const view = nacosConfigProperties(local).at(`config.${key}`);
    const plain = (dataId: string) => ({ dataId, group: defaultGroup, refresh: false });
    // Spring also takes an entry that is only the data id.
    if (!view.has('[0].data-id'))
      return view.bind('', z.array(z.string()).default([]), problems)?.map(plain) ?? [];
    return view.bind('', listSchema, problems) ?? [];
  };
  const oldShared = written.sharedDataids.map((dataId) => ({
    dataId,
    group: defaultGroup,
    refresh: written.refreshableDataids.includes(dataId),
  }));

  const name = written.prefix || written.name || local.text('spring.application.name');
  const { group, fileExtension } = written;
  const suffixes = ['', `.${fileExtension}`, ...profiles.map((profile) => `-${profile}.${fileExtension}`)];
  const own = name ? suffixes.map((suffix) => ({ dataId: name + suffix, group, refresh: true })) : [];
  return [
    ...oldShared,
    ...list('shared-configs'),
    ...list('ext-config'),
    ...list('extension-configs'),
    ...own,
  ];
}
