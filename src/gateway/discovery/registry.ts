import type { DiscoverySettings } from '../../config/settings/discovery.js';
import type { Instance } from './instance.js';

/** The gateway as it presents itself, unless a registry's own keys say otherwise. */
export interface Self {
  name: string | undefined;
  hostname: string;
  ip: string;
  port: number;
  secure: boolean;
  healthPath: string;
}

export interface Listing {
  /** Every instance that may take traffic. */
  instances: Instance[];
  /** Shown in the health check. */
  details?: Record<string, unknown>;
  /** Why the listing may be incomplete. */
  warning?: string;
}

export interface Reader {
  /** Rejects unless the whole answer makes sense. */
  read(signal: AbortSignal): Promise<Listing>;
  /** Resolves when it is worth reading again. */
  nextRead(signal: AbortSignal): Promise<void>;
}

export interface Lease {
  renewalInterval: number;
  register(): Promise<void>;
  /** False if the registry no longer knows the gateway. */
  renew(): Promise<boolean>;
  cancel(): Promise<void>;
}

export interface Registry {
  /** Absent if the config says not to read. */
  reader?: Reader;
  /** Gives nothing if the config says not to register, or if the gateway has no name. */
  lease(self: Self): Lease | undefined;
}

export interface RegistryContext {
  timeout: number;
  pollInterval: number;
  /** The services that routes ask for, for a registry that will not list its services. */
  wanted(): string[];
}

export type RegistryName = keyof Pick<DiscoverySettings, 'eureka' | 'nacos' | 'consul'>;

export type RegistryFactory<Name extends RegistryName> = (
  settings: NonNullable<DiscoverySettings[Name]>,
  context: RegistryContext,
) => Registry;
