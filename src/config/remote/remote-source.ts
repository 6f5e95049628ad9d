import type { Logger } from 'pino';
import type { Health } from '../health.js';
import type { Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import type { Format } from '../sources/formats.js';

/** What decides a document's rank among the local ones. */
export interface Placement {
  /** The entry of `spring.config.import`, as written. Absent if other keys named the document. */
  importedBy?: string;
  /** Whether it ranks as a profile's own file does. */
  isForProfile?: boolean;
}

export type RemoteDocument = { name: string; placement: Placement } & (
  { format: Format; text: string } | { values: Record<string, unknown> }
);

export interface RemoteRequest {
  local: Properties;
  /** Entries of `spring.config.import`, such as `optional:nacos:gateway.yml`. */
  imports: string[];
  profiles: string[];
}

export interface Watcher {
  onChange: () => void;
  logger: Logger;
}

/** One kind of config server. It keeps what it last read, and serves that while the server is down. */
export interface RemoteSource {
  /** Lowest precedence first. */
  load(request: RemoteRequest, problems: Problem[]): Promise<RemoteDocument[]>;
  /** Follows what was last loaded, until the signal ends it. */
  watch(watcher: Watcher, signal: AbortSignal): void;
  health(): Health;
}

export interface RemoteImport {
  written: string;
  location: string;
  parameters: URLSearchParams;
  optional: boolean;
}

/** The imports of the form `[optional:]scheme:location[?parameters]`. */
export function importsOf(scheme: string, imports: string[]): RemoteImport[] {
  return imports.flatMap((written) => {
    const optional = written.startsWith('optional:');
    const target = written.replace(/^optional:/, '');
    if (!target.startsWith(`${scheme}:`)) return [];
    // A password may hold a question mark.
    const [location = '', parameters] = target.slice(scheme.length + 1).split(/\?(?![^@]*@)/);
    return { written, location, parameters: new URLSearchParams(parameters), optional };
  });
}

export function unavailable(what: string, cause: string, state: 'required' | 'optional' | 'known'): Problem {
  const consequence = {
    required:
      'The gateway cannot do without it, unless the import is marked "optional:" and fail-fast is off.',
    optional: 'Going on without it until the server answers.',
    known: 'What was last read stays in use.',
  };
  return {
    severity: state === 'required' ? 'error' : 'warning',
    code: 'remote-config-unavailable',
    message: `Cannot read ${what}: ${cause}. ${consequence[state]}`,
  };
}
