import { readdirSync, readFileSync, statSync } from 'node:fs';
import { isAbsolute, join, relative } from 'node:path';
import { decodeBytes } from '../../core/text.js';
import { ConfigError, reportTo, type Problem } from '../problem.js';
import type { PropertySource } from '../property-source.js';
import { readDocuments, type Format } from './formats.js';

/** Changes whenever the file does, also by a rename or through a symbolic link. Empty if there is none. */
export function fingerprint(path: string): string {
  try {
    // Most paths that are polled do not exist, and an exception for each is costly.
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return '';
    // A pipe, as in `-c <(envsubst < template.yml)`, cannot be read a second time.
    return stats.isFIFO() ? 'pipe' : `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  } catch {
    return '';
  }
}

/** The files of one load. Each is read once, however many passes the load takes. */
export class ConfigFiles {
  /** Every path that was read or looked for, as it was at that time. */
  readonly fingerprints = new Map<string, string>();
  /** The names of the files that held nothing at all. */
  readonly empty = new Set<string>();
  readonly problems: Problem[] = [];
  readonly #documents = new Map<string, PropertySource[]>();

  constructor(readonly cwd: string) {}

  /** The files that were read as documents. */
  get paths(): string[] {
    return [...this.#documents.keys()];
  }

  exists(path: string): boolean {
    if (!this.fingerprints.has(path)) this.fingerprints.set(path, fingerprint(path));
    return this.fingerprints.get(path) !== '';
  }

  isFolder(path: string): boolean {
    return fingerprint(path) !== '' && statSync(path).isDirectory();
  }

  /** Relative for a file below the working folder. */
  nameOf(path: string): string {
    const name = relative(this.cwd, path);
    return name === '' || name.startsWith('..') || isAbsolute(name) ? path : name;
  }

  read(path: string, format: Format): PropertySource[] {
    if (!this.#documents.has(path)) {
      this.#documents.set(path, readDocuments(this.#text(path), format, this.nameOf(path), this.problems));
    }
    return this.#documents.get(path)!;
  }

  /** Spring's `configtree:`, the way Kubernetes and Docker mount secrets: a file for each property. */
  readTree(folder: string, prefix = ''): PropertySource[] {
    this.exists(folder);
    return readdirSync(folder)
      .filter((entry) => !entry.startsWith('..'))
      .flatMap((entry) => {
        const path = join(folder, entry);
        if (this.isFolder(path)) return this.readTree(path, `${prefix}${entry}.`);
        const value = this.#bytes(path)
          .toString()
          .replace(/\r?\n$/, '');
        return {
          properties: [{ name: prefix + entry, value, origin: { file: this.nameOf(path) } }],
          kind: 'literal',
        };
      });
  }

  #text(path: string): string {
    const file = this.nameOf(path);
    const { text, doubtfulLine: line } = decodeBytes(this.#bytes(path));
    if (text.includes('\0'))
      throw unreadable(file, 'this is not a text file. Name a YAML, .properties or JSON file in UTF-8.');
    if (text === '') this.empty.add(file);
    if (line !== undefined) {
      const message = 'this line is not in UTF-8, UTF-16 or GBK. Check its text, and save the file as UTF-8.';
      reportTo(this.problems, { file, line }).warn('unknown-encoding', message);
    }
    return text;
  }

  #bytes(path: string): Buffer {
    this.exists(path);
    try {
      return readFileSync(path);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      const message =
        code === 'ENOENT'
          ? 'there is no such file. Check its name and the working folder.'
          : `this file cannot be read (${code}). Check its permissions.`;
      throw unreadable(this.nameOf(path), message);
    }
  }
}

const unreadable = (file: string, message: string): ConfigError =>
  new ConfigError([{ severity: 'error', code: 'unreadable-file', message, file }]);
