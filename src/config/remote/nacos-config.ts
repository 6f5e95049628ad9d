import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../core/errors.js';
import { pause, repeat } from '../../net/repeat.js';
import type { Health } from '../health.js';
import { reportTo, type Problem } from '../problem.js';
import { readDiscoveryTiming, type DiscoveryTiming } from '../settings/discovery.js';
import type { NacosConnection } from '../settings/discovery/nacos.js';
import type { Format } from '../sources/formats.js';
import { NacosClient } from './nacos-client.js';
import { fetchContent, longPoll, type Content } from './nacos-config-calls.js';
import { readNacosConfigSettings, type DataId } from './nacos-data-ids.js';
import {
  unavailable,
  type RemoteDocument,
  type RemoteRequest,
  type RemoteSource,
  type Watcher,
} from './remote-source.js';

interface Entry extends DataId {
  name: string;
  namespace: string;
  /** Null if Nacos has no such config; undefined until it has said. */
  content?: Content | null;
  /** Kept once seen, so that broken JSON is an error and not an odd properties file with no routes. */
  isJson?: boolean;
}

interface Link {
  connection: NacosConnection;
  timing: DiscoveryTiming;
  client: NacosClient;
}

const formats: Record<string, Format> = {
  yml: 'yaml',
  yaml: 'yaml',
  properties: 'properties',
  json: 'json',
};
const pauseBetweenLongPolls = 250;

/** The data ids that a config names in Nacos. */
export class NacosConfigSource implements RemoteSource {
  #link: Link | undefined;
  #entries: Entry[] = [];
  #failure: string | undefined;

  async load(request: RemoteRequest, problems: Problem[]): Promise<RemoteDocument[]> {
    const { connection, dataIds } = readNacosConfigSettings(request, problems);
    if (!connection?.servers.length) return [];
    const timing = readDiscoveryTiming(request.local, []);
    if (!this.#link || !isDeepStrictEqual([connection, timing], [this.#link.connection, this.#link.timing])) {
      this.#link = { connection, timing, client: new NacosClient(connection, timing.timeout) };
    }

    const { namespace } = connection;
    this.#entries = dataIds.map((id) => {
      const name = `nacos:${id.dataId}?group=${id.group}`;
      const known = this.#entries.find((entry) => entry.name === name && entry.namespace === namespace);
      return { ...known, ...id, name, namespace };
    });

    this.#failure = undefined;
    await this.#fetch(this.#link.client).catch((error: unknown) => (this.#failure = messageOf(error)));
    problems.push(...this.#problems());
    return this.#entries.flatMap((entry) => toDocument(entry, problems) ?? []);
  }

  watch({ onChange, logger }: Watcher, signal: AbortSignal): void {
    if (!this.#link) return;
    const { client, timing } = this.#link;
    void repeat({
      activity: 'Watching Nacos config',
      run: async () => {
        if (!this.#failure) await this.#nextChange(client, timing, signal);
        if (await this.#fetch(client, signal)) onChange();
      },
      wait: () => pause(pauseBetweenLongPolls, signal),
      onOutcome: (failure) => (this.#failure = failure),
      maxBackoff: timing.maxBackoff,
      logger,
      signal,
    });
  }

  health(): Health {
    const read = this.#entries.filter(({ content }) => content).map(({ name }) => name);
    return { status: this.#failure ? 'DOWN' : 'UP', details: { read, error: this.#failure } };
  }

  async #nextChange(client: NacosClient, timing: DiscoveryTiming, signal: AbortSignal): Promise<void> {
    const live = this.#entries.filter(({ refresh }) => refresh);
    const poll = () => pause(timing.pollInterval, signal);
    if (client.api === 'v3' || live.length === 0) return poll();
    const keys = live.map((entry) => ({ ...entry, md5: entry.content?.md5 ?? '' }));
    // A proxy may cut the long poll short. The fetch that follows tells whether Nacos is down.
    await longPoll(client, keys, signal).catch(poll);
  }

  /** Keeps all or nothing, and tells whether anything changed. */
  async #fetch(client: NacosClient, signal?: AbortSignal): Promise<boolean> {
    const due = this.#entries.filter(({ refresh, content }) => refresh || content === undefined);
    const contents: (Content | null)[] = [];
    for (const entry of due) contents.push(await fetchContent(client, entry, signal));
    signal?.throwIfAborted();

    const changed = due.some((entry, index) => !isDeepStrictEqual(entry.content, contents[index]));
    due.forEach((entry, index) => (entry.content = contents[index]));
    return changed;
  }

  #problems(): Problem[] {
    if (this.#failure) {
      const unread = this.#entries.filter(({ content }) => content === undefined);
      const neverRead = unread.some(({ required }) => required) ? 'required' : 'optional';
      return [unavailable('the config in Nacos', this.#failure, unread.length > 0 ? neverRead : 'known')];
    }
    const missing = this.#entries.filter(({ content }) => !content);
    const required = missing.filter((entry) => entry.required);
    if (required.length > 0)
      return [notFound(required, 'As in Spring, it counts as empty until it is published.')];
    if (missing.length === 0 || missing.length < this.#entries.length) return [];
    return [notFound(missing, 'Check the namespace, the group and file-extension.')];
  }
}

function notFound(entries: Entry[], advice: string): Problem {
  const names = entries.map(({ dataId, group }) => `"${dataId}" in group ${group}`).join(', ');
  const message = `Namespace "${entries[0]?.namespace || 'public'}" of Nacos has no data id ${names}. ${advice}`;
  return { severity: 'warning', code: 'remote-config-missing', message };
}

function toDocument(entry: Entry, problems: Problem[]): RemoteDocument | undefined {
  if (!entry.content) return undefined;
  const { name, extension, content, placement } = entry;
  entry.isJson ||= !entry.dataId.endsWith(`.${extension}`) && /^\s*([[{]|\/[/*])/.test(content.text);
  const format = entry.isJson ? 'json' : formats[extension.toLowerCase()];
  if (format) return { name, placement, format, text: content.text };
  const message = `The format "${extension}" is not supported. Use yaml, properties or json.`;
  return reportTo(problems, { file: name }).error('unsupported-setting', message);
}
