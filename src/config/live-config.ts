import { resolve } from 'node:path';
import type { Logger } from 'pino';
import { messageOf } from '../core/errors.js';
import type { Health } from './health.js';
import { loadConfig, type LoadedConfig, type LoadOptions } from './load-config.js';
import { ConfigError, isError, type Problem } from './problem.js';
import type { Properties } from './properties.js';
import { RemoteConfig } from './remote/remote-config.js';
import { ConfigFiles } from './sources/config-files.js';
import { watchFiles } from './sources/file-watcher.js';

export type { LoadedConfig };

export interface ConfigOptions extends LoadOptions {
  /** Where relative paths start. The process's working folder unless given. */
  cwd?: string;
}

/** Puts a new configuration to use, or throws a `ConfigError` to refuse it. */
type Apply = (next: LoadedConfig) => Promise<void>;

/** Throws a `ConfigError` only for input that cannot be read. All other faults are in `current.problems`. */
export async function openConfig(options: ConfigOptions = {}): Promise<LiveConfig> {
  const files = new ConfigFiles(resolve(options.cwd ?? ''));
  const remote = new RemoteConfig();
  return new LiveConfig(await loadConfig(options, files, remote), options, files, remote);
}

/** The last good configuration, kept up with its files and servers. */
export class LiveConfig {
  #watcher: { apply: Apply; logger: Logger } | undefined;
  #stopWatchingFiles: (() => void) | undefined;
  #lastReload: Promise<unknown> = Promise.resolve();
  #isRefused = false;

  constructor(
    public current: LoadedConfig,
    private readonly options: ConfigOptions,
    private files: ConfigFiles,
    private readonly remote: RemoteConfig,
  ) {}

  watch(apply: Apply, logger: Logger): Promise<void> {
    this.#watcher = { apply, logger };
    this.#watchFiles(this.files.fingerprints);
    this.remote.watch(() => this.#refreshInBackground(), logger);
    return Promise.resolve();
  }

  /** Reads every source again and gives the keys that changed. Rejects if the result is refused. */
  refresh(): Promise<string[]> {
    const reload = this.#lastReload.then(() => this.#reload());
    this.#lastReload = reload.catch(() => undefined);
    return reload;
  }

  /** The cause of a refusal may quote the configuration, so it goes only to the log. */
  health(): Health {
    const remote = this.remote.health();
    if (!this.#isRefused) return remote;
    const reload =
      'The last change was refused, and the configuration before it is in use. The log says why.';
    return { status: 'DOWN', details: { ...remote.details, reload } };
  }

  async close(): Promise<void> {
    this.#watcher = undefined;
    this.#stopWatchingFiles?.();
    this.remote.close();
    await this.#lastReload;
  }

  async #reload(): Promise<string[]> {
    const files = new ConfigFiles(this.files.cwd);
    try {
      const next = await loadConfig(this.options, files, this.remote);
      const problems = [...next.problems, ...this.#emptied(files)];
      if (problems.some(isError)) throw new ConfigError(problems);

      const changed = changedKeys(this.current.properties, next.properties);
      if (changed.length > 0) {
        await this.#watcher?.apply(next);
        this.#watcher?.logger.info({ changed: changed.length }, 'The configuration was reloaded');
      }
      this.current = next;
      this.files = files;
      this.#isRefused = false;
      return changed;
    } catch (error) {
      this.#isRefused = true;
      this.#watcher?.logger.error(
        `The changed configuration was refused, and the last good one stays:\n${messageOf(error)}`,
      );
      throw error;
    } finally {
      // A load that stopped early has not seen every file that matters.
      for (const path of this.files.fingerprints.keys()) files.exists(path);
      this.#watchFiles(files.fingerprints);
    }
  }

  /** An editor or a deployment empties a file before it writes it, and that must not drop every route. */
  #emptied(files: ConfigFiles): Problem[] {
    const message =
      'this file is now empty, as if it were still being written. If that is meant, leave a comment in it.';
    return [...files.empty]
      .filter((file) => !this.files.empty.has(file))
      .map((file) => ({ severity: 'error', code: 'empty-file', message, file }));
  }

  #watchFiles(fingerprints: ReadonlyMap<string, string>): void {
    this.#stopWatchingFiles?.();
    if (this.#watcher) this.#stopWatchingFiles = watchFiles(fingerprints, () => this.#refreshInBackground());
  }

  #refreshInBackground(): void {
    // A refusal has been logged, and nobody else waits for it.
    this.refresh().catch(() => undefined);
  }
}

function changedKeys(before: Properties, after: Properties): string[] {
  const [old, current] = [valuesOf(before), valuesOf(after)];
  return [...new Set([...old.keys(), ...current.keys()])].filter((key) => old.get(key) !== current.get(key));
}

const valuesOf = ({ written }: Properties): Map<string, string> =>
  new Map(written.map(({ name, value }) => [name, value]));
