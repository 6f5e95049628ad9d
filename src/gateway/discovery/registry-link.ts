import { hostname } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import type { Logger } from 'pino';
import type { Health } from '../../config/health.js';
import { ownIpAddress } from '../../config/remote/own-address.js';
import type { Settings } from '../../config/settings.js';
import { Follower } from './follower.js';
import type { Instance } from './instance.js';
import { Registration } from './registration.js';
import { openRegistry } from './registries.js';
import type { Registry, RegistryName, Self } from './registry.js';

export interface Listener {
  port: number;
  secure: boolean;
}

/** What a link should be doing. */
export interface LinkState {
  settings: Settings;
  read: boolean;
  /** Where the gateway listens, while it is to be registered. */
  listener: Listener | undefined;
}

interface LinkOptions {
  wanted: () => string[];
  onRead: () => void;
  logger: Logger;
}

/** The gateway's reading of one registry and its registration there, across config reloads. */
export class RegistryLink {
  #configured: unknown;
  #registry: Registry | undefined;
  #follower: Follower | undefined;
  #registration: Registration | undefined;
  #steps = Promise.resolve();

  constructor(
    readonly name: RegistryName,
    private readonly options: LinkOptions,
  ) {}

  get instances(): readonly Instance[] {
    return this.#follower?.instances ?? [];
  }

  /** Plans take effect one after another, so that leaving never overtakes registering. */
  follow(plan: LinkState): Promise<void> {
    this.#steps = this.#steps.then(() => this.#apply(plan));
    return this.#steps;
  }

  async firstAttempt(): Promise<void> {
    await this.#steps;
    await this.#follower?.firstAttempt;
  }

  health(): Health | undefined {
    const reading = this.#follower?.health();
    if (!this.#registration) return reading;
    const { failure } = this.#registration;
    return {
      status: failure ? 'DOWN' : (reading?.status ?? 'UP'),
      details: { ...reading?.details, registrationError: failure },
    };
  }

  async #apply({ settings, read, listener }: LinkState): Promise<void> {
    const { name } = this;
    const { wanted, onRead, logger } = this.options;
    const { [name]: own, timing, autoRegistration, networks } = settings.discovery;
    const configured = [own, timing, autoRegistration, networks, settings.applicationName];
    const changed = !isDeepStrictEqual(configured, this.#configured);
    this.#configured = configured;
    if (changed) this.#registry = own && (await openRegistry(name, own, { ...timing, wanted }));

    const { maxBackoff } = timing;
    const reader = read ? this.#registry?.reader : undefined;
    if (changed || !reader || !this.#follower) {
      this.#follower?.close();
      this.#follower =
        reader && new Follower({ name, reader, known: this.instances, maxBackoff, onRead, logger });
    }

    if (changed || !listener || !this.#registration) {
      await this.#registration?.leave();
      const lease =
        listener && autoRegistration ? this.#registry?.lease(selfOf(settings, listener)) : undefined;
      this.#registration = lease && new Registration(name, lease, maxBackoff, logger);
    }
  }
}

function selfOf({ applicationName, server, management, discovery }: Settings, listener: Listener): Self {
  // A server that is bound to one address is reachable at no other.
  const bound = server.address === '0.0.0.0' || server.address === '::' ? undefined : server.address;
  const { preferredNetworks, ignoredInterfaces } = discovery.networks;
  return {
    name: applicationName,
    hostname: bound ?? hostname(),
    ip: bound ?? ownIpAddress(preferredNetworks, ignoredInterfaces),
    healthPath: `${server.basePath}${management.basePath}/health`,
    ...listener,
  };
}
