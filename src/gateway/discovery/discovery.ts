import cluster from 'node:cluster';
import type { Logger } from 'pino';
import type { Health } from '../../config/health.js';
import type { Settings } from '../../config/settings.js';
import type { Instance, Services } from './instance.js';
import { serviceOf } from './instance-sources.js';
import { registryNames } from './registries.js';
import { RegistryLink, type Listener, type LinkState } from './registry-link.js';
import { groupInstances } from './snapshot.js';

const none: readonly Instance[] = [];
const maxMissedNames = 200;

const targetNames = ({ serviceId, aliases = [], isOnlyUnderAliases }: Instance): readonly string[] =>
  isOnlyUnderAliases ? aliases : [serviceId, ...aliases];

/** The instances of every service, from the config and from the registries that it names. */
export class Discovery {
  services: Services = new Map();
  /** By each name that `lb://` may use. */
  #targets: Services = new Map();
  #plan: LinkState;
  readonly #links: RegistryLink[];
  readonly #listeners: (() => void)[] = [];
  /** Names that had no instances when asked for. Routes from code or the admin API show up only here. */
  readonly #missed = new Set<string>();

  constructor(settings: Settings, logger: Logger) {
    const options = { wanted: () => this.#wanted(), onRead: () => this.#merge(), logger };
    this.#links = registryNames.map((name) => new RegistryLink(name, options));
    this.#plan = { settings, read: false, listener: undefined };
    this.#merge();
  }

  /** Blind to case. The same array is returned until the service changes. */
  instances(name: string): readonly Instance[] {
    const found = this.#targets.get(name.toLowerCase());
    if (!found && this.#missed.size < maxMissedNames) this.#missed.add(name);
    return found ?? none;
  }

  onChange(listener: () => void): void {
    this.#listeners.push(listener);
  }

  update(settings: Settings): void {
    void this.#replan({ settings }).then(() => this.#merge());
    this.#merge();
  }

  /** Waits for a first read of each registry, but not for long: one that is down is caught up with. */
  async start(): Promise<void> {
    await this.#replan({ read: true });
    let timer: NodeJS.Timeout | undefined;
    const deadline = new Promise((resolve) => {
      timer = setTimeout(resolve, this.#plan.settings.discovery.timing.timeout);
    });
    await Promise.race([deadline, Promise.all(this.#links.map((link) => link.firstAttempt()))]);
    clearTimeout(timer);
  }

  register(listener: Listener): void {
    // Workers share one port, and any of them may exit alone. Their primary registers for them all.
    if (cluster.isWorker && this.#plan.settings.workers > 1) return;
    void this.#replan({ listener });
  }

  leave(): Promise<void> {
    return this.#replan({ listener: undefined });
  }

  health(): Record<string, Health> {
    const entries = this.#links.map((link) => [link.name, link.health()] as const);
    return Object.fromEntries(entries.flatMap(([name, health]) => (health ? [[name, health]] : [])));
  }

  close(): Promise<void> {
    return this.#replan({ read: false, listener: undefined });
  }

  async #replan(change: Partial<LinkState>): Promise<void> {
    this.#plan = { ...this.#plan, ...change };
    await Promise.all(this.#links.map((link) => link.follow(this.#plan)));
  }

  #wanted(): string[] {
    const { settings } = this.#plan;
    const routed = settings.routes.flatMap((route) => serviceOf(route, settings) ?? []);
    return [...new Set([...routed, ...this.#missed])];
  }

  /** As in Spring's composite client, the first source that has a service supplies all its instances. */
  #merge(): void {
    const sources = [
      ...this.#links.map((link) => link.instances),
      this.#plan.settings.discovery.staticInstances,
    ];
    const taken = new Set<string>();
    const instances = sources.flatMap((source: readonly Instance[]) => {
      const untaken = source.filter(({ serviceId }) => !taken.has(serviceId.toLowerCase()));
      for (const name of untaken.flatMap(targetNames)) taken.add(name.toLowerCase());
      return untaken;
    });

    const previous = this.services;
    this.services = groupInstances(instances, ({ serviceId }) => [serviceId], previous);
    if (this.services === previous) return;
    this.#targets = groupInstances(instances, targetNames, this.#targets);
    for (const listener of this.#listeners) listener();
  }
}

/** Contacts nothing until `start` or `register` is called. */
export function createDiscovery({ settings, logger }: { settings: Settings; logger: Logger }): Discovery {
  return new Discovery(settings, logger);
}
