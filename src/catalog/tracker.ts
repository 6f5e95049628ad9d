import pLimit, { type LimitFunction } from 'p-limit';
import type { Logger } from 'pino';
import type { DocsSettings } from '../config/settings/docs.js';
import { messageOf } from '../core/errors.js';
import type { KeyedMutex } from '../store/keyed-mutex.js';
import type { AddressedDocument, Addressing } from './addressed-document.js';
import type { Confirmation } from './addressing/confirmation.js';
import { atMost } from './at-most.js';
import type { Failure, Published, TrackedDocument, TrackedEntry } from './entry.js';
import { asPublished, type DocumentSource } from './fetching/document-source.js';
import { fetchInstance, type Instance, type InstanceResult } from './fetching/fetch-instance.js';
import type { HttpClient } from './fetching/http-client.js';
import type { SavedCopies } from './saved-copies.js';
import type { Check, Checkable, Outcome } from './scheduler.js';
import type { Publication, Service } from './service.js';
import { readdress, track, withFailure } from './tracked-documents.js';
import type { Variants } from './variants.js';
import type { WorkerPool } from './worker-pool.js';

export interface TrackerParts {
  http: HttpClient;
  workers: WorkerPool;
  variants: Variants;
  saved: SavedCopies;
  /** Changes to a service's documents take turns, so that a slow one cannot undo a later one. */
  mutex: KeyedMutex;
  /** Bounds how many sources are addressed at once after a change of routes. */
  limit: LimitFunction;
  logger: Logger;
  docs(): DocsSettings;
  /** @param isComplete No instance is still being asked. */
  onChange(tracker: Tracker, isComplete: boolean): void;
}

/** Stands among the instances for the pipeline that has published a document. */
const pipeline = 'pipeline';

const instancesAtOnce = 8;
/** How long the first instance's answer is held back for those of the others. */
const graceMillis = 1000;

const isPublished = ({ fetched }: AddressedDocument): boolean => fetched.place.isPublished === true;

/**
 * Keeps the documents of one service. A check asks each instance, addresses what it gives, and combines the
 * instances' documents into entries. What fails keeps its last good copy.
 */
export class Tracker implements Checkable {
  /** Never empty: a service that has given no document still has an entry, which says why. */
  entries: TrackedEntry[];
  isLoading = true;
  /** An instance has answered the check that is under way. */
  hasAnswer = false;
  published: Published | undefined;
  /** The documents of each instance that has ever given any. */
  readonly #byInstance = new Map<Instance, TrackedDocument[]>();
  #instances: Instance[] = [];
  /** The exposure's revision when the last check began. */
  #checkedRevision: unknown;
  #restored: Promise<void> | undefined;
  #isDropped = false;

  constructor(
    public service: Service,
    private readonly parts: TrackerParts,
  ) {
    this.entries = [{ id: service.id, variants: [], instances: 0 }];
  }

  /** Of every instance, and not only those that are served. */
  get documents(): TrackedDocument[] {
    return [...this.entries, ...[...this.#byInstance.values()].flat()];
  }

  /** The document of an entry that one instance gave. Nothing, for an instance that has not given one yet. */
  documentAt(id: string, origin: string | undefined): AddressedDocument | undefined {
    const isBalanced = this.service.documents.instances.length > 1 && !this.#instances.includes(pipeline);
    const all = isBalanced ? this.#byInstance.get(origin) : this.entries;
    return all?.find((each) => each.id === id)?.document;
  }

  /** Takes on new routes, settings or instances. True if they call for another check. */
  follow(service: Service): boolean {
    const needsCheck =
      service.documents.fingerprint !== this.service.documents.fingerprint ||
      service.published !== this.service.published;
    const haveRoutesChanged = service.exposure.revision !== this.service.exposure.revision;
    this.service = service;
    // An OAuth2 URL may name an instance of any service.
    const namesOthers = this.entries.some(({ document }) => document?.fetched.outline.authUrls.length);
    if (haveRoutesChanged || needsCheck || namesOthers) void this.#change(() => this.#readdress());
    return needsCheck;
  }

  /** Takes on what a real call has shown of an entry's addresses. */
  confirm(id: string, confirmation: Confirmation): void {
    void this.#change(async () => {
      for (const { document } of this.documents.filter((each) => each.id === id)) {
        if (document?.confirmation?.terms === confirmation.terms) document.confirmation = confirmation;
      }
      await this.#readdress();
      if (!this.#isDropped) this.parts.saved.save(this.service.id, this.entries);
    });
  }

  drop(): void {
    this.#isDropped = true;
    this.parts.saved.forget(this.service.id);
  }

  /** Resolves once the stored copies have been read, and all that has happened so far shows in `entries`. */
  async settled(): Promise<void> {
    await this.#restore();
    await this.#change(() => Promise.resolve());
  }

  async check(check: Check): Promise<Outcome> {
    await check.slot.working(this.#restore());
    const { service, parts } = this;
    const { documents, exposure } = service;
    const isExposureNew = exposure.revision !== this.#checkedRevision;
    const fetching = { ...parts, ...check, service, docs: parts.docs(), isExposureNew };
    const startedAt = Date.now();
    const instances = (this.#instances = documents.instances.length > 0 ? documents.instances : [undefined]);
    this.#checkedRevision = exposure.revision;
    const ask = async (
      instance: Instance,
      source: Pick<DocumentSource, 'load'> = documents,
    ): Promise<InstanceResult> => {
      const previous = this.#byInstance.get(instance) ?? this.entries;
      const answer = await fetchInstance({
        ...fetching,
        source,
        previous,
        instance: instance === pipeline ? undefined : instance,
      });
      await check.slot.working(this.#change(() => this.#accept(instance, answer, startedAt)));
      return answer;
    };
    const limit = pLimit(instancesAtOnce);
    const asking = instances.map((instance) => limit(() => ask(instance)));
    const answers = Promise.all(asking);
    if (instances.length > 1) await this.#showEarlyAnswers(asking, answers);

    const failed = (await answers).flatMap((answer) => ('found' in answer ? [] : answer));
    const hasServed = (): boolean => this.entries.some(({ document }) => document && !isPublished(document));
    // While a service that gives documents is only down, its last one is truer than what was published.
    const isDown = hasServed() && failed.some(({ outcome }) => outcome === 'failed');
    if (service.published && failed.length === instances.length && !isDown) {
      const answer = await ask(pipeline, asPublished(service.published, exposure.route));
      if ('found' in answer) this.#instances = [pipeline];
      else failed.unshift(answer);
    }
    await check.slot.working(this.#change(() => this.#conclude(failed, service.published)));
    this.hasAnswer = false;
    if (failed.length < instances.length) return 'documented';
    return hasServed() ? 'failed' : failed[0]!.outcome;
  }

  /** An instance that hangs must not keep readers from what the others gave. */
  async #showEarlyAnswers(asking: Promise<InstanceResult>[], all: Promise<InstanceResult[]>): Promise<void> {
    let isComplete = false;
    const completed = all.then(() => (isComplete = true));
    await Promise.race(asking.map(async (answer) => 'found' in (await answer) || completed));
    await atMost(graceMillis, completed);
    if (!isComplete) await this.#change(() => this.#combine({ isComplete: false }));
  }

  async #accept(instance: Instance, answer: InstanceResult, firstSeenAt: number): Promise<void> {
    const own = this.#byInstance.get(instance);
    if ('found' in answer) {
      const documents = await track(answer.found, own ?? this.entries, this.#addressing);
      for (const each of documents) {
        const hash = each.document?.fetched.hash;
        const same = own?.find(({ id, document }) => id === each.id && document?.fetched.hash === hash);
        each.firstSeenAt = same?.firstSeenAt ?? firstSeenAt;
        each.changedAt = same ? same.changedAt : own && firstSeenAt;
      }
      this.#byInstance.set(instance, documents);
      this.hasAnswer = true;
    } else if (own) {
      this.#byInstance.set(instance, withFailure(own, answer.failure));
    }
  }

  async #conclude(failed: { failure: Failure; cause: unknown }[], publication?: Publication): Promise<void> {
    const known = new Set(this.entries.map(({ failure }) => failure?.message));
    for (const instance of this.#byInstance.keys()) {
      if (!this.#instances.includes(instance)) this.#byInstance.delete(instance);
    }
    if (this.#byInstance.size === 0 && failed[0]) {
      this.entries = withFailure(this.entries, failed[0].failure).map((entry) => ({
        ...entry,
        // It has been withdrawn.
        document: entry.document && isPublished(entry.document) ? undefined : entry.document,
        variants: [],
      }));
    }
    this.published = publication && (await this.#compare(publication));
    await this.#combine({ isComplete: true });
    if (this.#isDropped) return;
    this.parts.saved.save(this.service.id, this.entries);
    for (const message of new Set(this.entries.map(({ failure }) => failure?.message))) {
      if (message === undefined || known.has(message)) continue;
      const cause = failed.find(({ failure }) => failure.message === message)?.cause;
      const details = { service: this.service.id, cause: cause === undefined ? undefined : messageOf(cause) };
      this.parts.logger.warn(details, `No document: ${message}`);
    }
  }

  /** Of a service with groups, the published document may be any one. */
  async #compare(publication: Publication): Promise<Published | undefined> {
    const { revision, publishedAt } = publication;
    if (this.#instances.includes(pipeline)) return { state: 'shown', revision, publishedAt };
    const all = this.#byInstance.size > 0 ? [...this.#byInstance.values()].flat() : this.entries;
    const served = all.flatMap(({ document }) => document?.fetched ?? []);
    for (const { gzip, hash } of served) {
      if (await this.parts.variants.isSame({ gzip, etag: hash }, publication, { ignoresServers: true }))
        return { state: 'same', revision, publishedAt };
    }
    return served.length > 0 ? { state: 'differs', revision, publishedAt } : undefined;
  }

  async #combine({ isComplete }: { isComplete: boolean }): Promise<void> {
    const byInstance = this.#instances.map((instance) => this.#byInstance.get(instance) ?? []);
    if (byInstance.some((documents) => documents.length > 0)) {
      this.entries = await this.parts.variants.combine(byInstance, byInstance.length, this.entries);
      this.isLoading = false;
    }
    this.isLoading &&= !isComplete;
    if (!this.#isDropped) this.parts.onChange(this, isComplete);
  }

  #restore(): Promise<void> {
    return (this.#restored ??= this.#change(async () => {
      const saved = await this.parts.saved.load(this.service.id);
      if (saved.length === 0) return;
      const known = saved.map(({ id, group }) => ({ id, group }));
      const documents = await track(saved, known, this.#addressing);
      this.entries = documents.map((document) => ({ ...document, variants: [], instances: 0 }));
      await this.#combine({ isComplete: false });
    }));
  }

  async #readdress(): Promise<void> {
    await this.parts.limit(() => readdress(this.documents, this.#addressing));
    await this.#combine({ isComplete: !this.isLoading });
  }

  get #addressing(): Addressing {
    return { service: this.service, workers: this.parts.workers };
  }

  #change(change: () => Promise<void>): Promise<void> {
    return this.parts.mutex
      .run(this.service.id, async () => (this.#isDropped ? undefined : change()))
      .catch((error: unknown) => {
        this.parts.logger.error({ err: error, service: this.service.id }, 'The catalog failed');
      });
  }
}
