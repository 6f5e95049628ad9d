import type { DiscoverySettings } from '../../config/settings/discovery.js';
import type { Registry, RegistryContext, RegistryFactory, RegistryName } from './registry.js';

/** Each is loaded when a config first names it. */
const factories: { [Name in RegistryName]: () => Promise<RegistryFactory<Name>> } = {
  eureka: async () => (await import('./eureka.js')).eureka,
  nacos: async () => (await import('./nacos.js')).nacos,
  consul: async () => (await import('./consul.js')).consul,
};

export const registryNames = Object.keys(factories) as RegistryName[];

export async function openRegistry<Name extends RegistryName>(
  name: Name,
  settings: NonNullable<DiscoverySettings[Name]>,
  context: RegistryContext,
): Promise<Registry> {
  const factory: RegistryFactory<Name> = await factories[name]();
  return factory(settings, context);
}
