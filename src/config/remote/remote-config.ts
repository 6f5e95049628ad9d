import type { Logger } from 'pino';
import type { Health } from '../health.js';
import type { Problem } from '../problem.js';
import { ConfigServerSource } from './config-server.js';
import { readConfigServerSettings, wantsConfigServer } from './config-server-settings.js';
import { NacosConfigSource } from './nacos-config.js';
import { readNacosConfigSettings, wantsNacosConfig } from './nacos-data-ids.js';
import type { RemoteDocument, RemoteRequest, RemoteSource, Watcher } from './remote-source.js';

/** Lowest precedence first. */
const kinds = [
  {
    name: 'Config Server',
    isWanted: wantsConfigServer,
    readSettings: readConfigServerSettings,
    create: () => new ConfigServerSource(),
  },
  {
    name: 'Nacos',
    isWanted: wantsNacosConfig,
    readSettings: readNacosConfigSettings,
    create: () => new NacosConfigSource(),
  },
];

const wantedBy = ({ local, imports }: RemoteRequest) =>
  kinds.filter(({ isWanted }) => isWanted(local, imports));

/** The config that lives on servers which the local config names. */
export class RemoteConfig {
  #sources = new Map<string, RemoteSource>();
  #watcher: Watcher | undefined;
  #watching = new AbortController();

  /** Contacts nothing, and names the sources that `load` would ask. Their keys count as read. */
  skip(request: RemoteRequest): string[] {
    const wanted = wantedBy(request);
    for (const { readSettings } of wanted) readSettings(request, []);
    return wanted.map(({ name }) => name);
  }

  /** Lowest precedence first. */
  async load(request: RemoteRequest, problems: Problem[]): Promise<RemoteDocument[]> {
    const wanted = wantedBy(request);
    this.#watching.abort();
    this.#sources = new Map(wanted.map(({ name, create }) => [name, this.#sources.get(name) ?? create()]));
    try {
      const loaded = await Promise.all(
        [...this.#sources.values()].map((source) => source.load(request, problems)),
      );
      return loaded.flat();
    } finally {
      this.#watchSources();
    }
  }

  watch(onChange: () => void, logger: Logger): void {
    this.#watcher = { onChange, logger };
    this.#watchSources();
  }

  health(): Health {
    const parts = [...this.#sources].map(([name, source]) => [name, source.health()] as const);
    const isUp = parts.every(([, { status }]) => status === 'UP');
    return { status: isUp ? 'UP' : 'DOWN', details: Object.fromEntries(parts) };
  }

  close(): void {
    this.#watcher = undefined;
    this.#watching.abort();
  }

  #watchSources(): void {
    this.#watching.abort();
    this.#watching = new AbortController();
    if (!this.#watcher) return;
    for (const source of this.#sources.values()) source.watch(this.#watcher, this.#watching.signal);
  }
}
