import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { messageOf } from '../../core/errors.js';
import { backoff, pause } from '../../net/repeat.js';
import type { Health } from '../health.js';
import { reportTo, type Problem } from '../problem.js';
import { readDiscoveryTiming } from '../settings/discovery.js';
import { readConfigServerSettings, type ConfigServerSettings } from './config-server-settings.js';
import {
  unavailable,
  type RemoteDocument,
  type RemoteRequest,
  type RemoteSource,
  type Watcher,
} from './remote-source.js';
import { readJson, ServerGroup } from './server-group.js';

const environmentSchema = z.object({
  propertySources: z.array(z.object({ name: z.string(), source: z.record(z.string(), z.unknown()) })),
});

type Environment = z.infer<typeof environmentSchema>;

/** The server may clone a git repository before it answers. */
const shortestDefaultTimeout = 30_000;

/** A Spring Cloud Config Server. It announces no changes: each load asks it again. */
export class ConfigServerSource implements RemoteSource {
  #known: Environment | undefined;
  #failure: string | undefined;
  #catchUp: { fetch: (signal: AbortSignal) => Promise<void>; maxBackoff: number } | undefined;

  async load(request: RemoteRequest, problems: Problem[]): Promise<RemoteDocument[]> {
    const settings = readConfigServerSettings(request, problems);
    if (!settings) return [];
    const { timeout, maxBackoff } = readDiscoveryTiming(request.local, []);
    const servers = new ServerGroup(
      settings.servers,
      settings.timeout ?? Math.max(timeout, shortestDefaultTimeout),
    );
    const fetch = (signal?: AbortSignal) => this.#fetch(servers, settings, signal);
    this.#catchUp = { fetch, maxBackoff };

    await fetch();
    for (let failures = 1; !this.#known && failures < settings.attempts; failures++) {
      await sleep(backoff(failures, maxBackoff));
      await fetch();
    }
    if (this.#failure) {
      const neverRead = settings.required ? 'required' : 'optional';
      problems.push(unavailable('the Config Server', this.#failure, this.#known ? 'known' : neverRead));
    }
    return this.#known ? toDocuments(this.#known, settings, problems) : [];
  }

  /** Only a failed load is followed up. */
  watch({ onChange }: Watcher, signal: AbortSignal): void {
    if (!this.#failure || !this.#catchUp) return;
    const { fetch, maxBackoff } = this.#catchUp;
    const catchUp = async () => {
      for (let failures = 1; this.#failure && !signal.aborted; failures++) {
        await pause(backoff(failures, maxBackoff), signal);
        await fetch(signal);
      }
      if (!signal.aborted) onChange();
    };
    void catchUp();
  }

  health(): Health {
    return this.#failure ? { status: 'DOWN', details: { error: this.#failure } } : { status: 'UP' };
  }

  async #fetch(
    servers: ServerGroup,
    { paths, headers }: ConfigServerSettings,
    signal?: AbortSignal,
  ): Promise<void> {
    try {
      for (const path of paths) {
        // An unknown label is 404, and the next is tried.
        const environment = await servers.call({ path, headers, signal }, (answer) =>
          answer.status === 404 && path !== paths.at(-1) ? undefined : readJson(answer, environmentSchema),
        );
        if (!environment) continue;
        this.#known = environment;
        this.#failure = undefined;
        return;
      }
    } catch (error) {
      if (!signal?.aborted) this.#failure = messageOf(error);
    }
  }
}

const namesProfile = (name: string, profile: string): boolean =>
  ['-', ','].some((mark) =>
    name
      .split(mark + profile)
      .slice(1)
      .some((rest) => !/^\w/.test(rest)),
  );

/** The server lists the winning source first. */
function toDocuments(
  { propertySources }: Environment,
  { importedBy, profiles }: ConfigServerSettings,
  problems: Problem[],
): RemoteDocument[] {
  let isForProfile = false;
  return propertySources.toReversed().map(({ name, source }) => {
    // The name of a git source is its URL, credentials included.
    const file = `configserver:${name.replace(/\/\/\S*@/, '//')}`;
    for (const key of Object.keys(source).filter((key) => key.startsWith('invalid.'))) {
      const message = `The Config Server could not decrypt ${key.replace('invalid.', '')}, so it is not set.`;
      reportTo(problems, { file }).warn('undecrypted-value', message);
    }
    // Spring's client tells by the name. What ranks above a profile's source must stay above it.
    isForProfile ||= name === 'overrides' || profiles.some((profile) => namesProfile(name, profile));
    return { name: file, values: source, placement: { importedBy, isForProfile } };
  });
}
