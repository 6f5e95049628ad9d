import { resolve } from 'node:path';
import { folderOf, resourcePath } from '../locations.js';
import { reportTo, type Origin, type Problem } from '../problem.js';
import type { PropertySource } from '../property-source.js';
import type { ConfigFiles } from './config-files.js';
import { formatOf } from './formats.js';
import { directivesOf, isActive, listAt, type Activation } from './profiles.js';
import { candidates, profileVariant, type LocationGroup } from './search.js';

const remoteSchemes = ['configserver:', 'nacos:'];

/** Where a remote import belongs, as the number of local documents below it. */
interface ImportPlace {
  afterDocument: number;
  /** Above the profiles' variants of the file that names it. */
  afterProfiles?: number;
}

/** The documents that apply, from files and from the files that those import. */
export class LocalDocuments {
  /** In rising order of precedence. */
  readonly sources: PropertySource[] = [];
  /** Imports that name no file, such as `optional:nacos:orders.yml`. */
  readonly remoteImports = new Map<string, ImportPlace>();
  readonly problems: Problem[] = [];
  readonly #seen = new Set<string>();

  /** `known` is what an earlier pass found, for the placeholders in imports. */
  constructor(
    private readonly files: ConfigFiles,
    private readonly overrides: PropertySource[],
    private readonly known: PropertySource[],
    private readonly activation?: Activation,
  ) {}

  collect(groups: LocationGroup[]): this {
    const endGroup = () => {
      for (const place of this.remoteImports.values()) place.afterProfiles ??= this.sources.length;
    };
    for (const group of groups) {
      this.#addGroup(group);
      endGroup();
    }
    for (const source of this.overrides) this.#addImports(source);
    endGroup();
    return this;
  }

  #addGroup(group: LocationGroup): void {
    const profiles = this.activation?.profiles ?? [];
    const variants = profiles.flatMap((profile) =>
      group.map((location) => profileVariant(location, profile)),
    );
    for (const { path, format, isOptional } of [...group, ...variants]) {
      if (this.#seen.has(path) || (isOptional && !this.files.exists(path))) continue;
      this.#seen.add(path);
      for (const document of this.files.read(path, format)) {
        if (!isActive(document, this.activation, this.problems)) continue;
        this.sources.push(document);
        this.#addImports(document);
      }
    }
  }

  /** What a document imports stands directly above it. */
  #addImports(document: PropertySource): void {
    const context = [...this.known, ...this.sources, ...this.overrides];
    const own = directivesOf(document, context).at('spring.config.import');
    if (!own.isList) for (const location of listAt(own)) this.#addImport(location, own.originOf(''));
    // An item of a list is not cut at commas: in `configserver:http://a,http://b` they part two servers.
    for (const item of own.items()) {
      const location = item.text('')?.trim();
      if (location) this.#addImport(location, item.originOf(''));
    }
  }

  #addImport(written: string, origin: Origin | undefined): void {
    const [, optional, scheme, target = '', hint] =
      /^(optional:)?([a-zA-Z][\w-]+\*?:)?(.*?)(?:\[(\.\w+)\])?$/s.exec(written)!;
    const path = this.#pathOf(scheme, target, origin);
    if (path === undefined) {
      this.#addRemoteImport(written, scheme!, origin);
    } else if (!this.files.isFolder(path) && !this.files.exists(path)) {
      const message = `the import "${written}" was not found at ${path}. Put it there, or write "optional:${written}".`;
      if (!optional) reportTo(this.problems, origin).error('missing-import', message);
    } else if (!this.files.isFolder(path)) {
      this.#addGroup([{ path, format: formatOf(hint ?? path), isOptional: false }]);
    } else if (scheme === 'configtree:') {
      this.sources.push(...this.files.readTree(path));
    } else {
      this.#addGroup(candidates(path, 'application'));
    }
  }

  #addRemoteImport(written: string, scheme: string, origin: Origin | undefined): void {
    if (!remoteSchemes.includes(scheme)) {
      const severity = written.startsWith('optional:') ? 'warning' : 'error';
      const message = `Gatefold cannot import from "${scheme}". Put those values in a file or the environment, and remove the import.`;
      this.problems.push({ severity, code: 'unsupported-import', message, ...origin });
    } else if (!this.remoteImports.has(written)) {
      this.remoteImports.set(written, { afterDocument: this.sources.length });
    }
  }

  #pathOf(scheme: string | undefined, target: string, origin: Origin | undefined): string | undefined {
    const { cwd } = this.files;
    if (scheme === undefined) return resolve(folderOf(origin, cwd), target);
    if (scheme === 'configtree:') return resolve(cwd, target);
    return /^(file|classpath\*?):$/.test(scheme) ? resourcePath(scheme + target, origin, cwd) : undefined;
  }
}
