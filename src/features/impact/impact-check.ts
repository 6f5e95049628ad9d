import type { IncomingMessage } from 'node:http';
import pLimit from 'p-limit';
import type { CatalogEntry } from '../../catalog/entry.js';
import { FetchError } from '../../catalog/fetching/fetch-error.js';
import type { ViewDocument } from '../../catalog/view-document.js';
import { didYouMean } from '../../config/problem.js';
import { messageOf } from '../../core/errors.js';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';
import type { Comparison } from '../../openapi/diff/change.js';
import { joinImpacts, type Impact, type ServiceImpact } from '../../web/api/impact.js';
import { noSuchEnvironment, noSuchService, type ShownEnvironment } from '../../web/hub-parts.js';
import { noChanges } from '../environments/environment-comparisons.js';
import type { EnvironmentParts } from '../environments/environment-routes.js';
import type { UsageParts } from '../usage/traffic-routes.js';
import { affectedUses } from './affected-use.js';
import type { compareCandidate } from './compare-candidate.js';
import { lookAlikeOf } from './look-alike.js';
import { lackOf, runningDocuments, type Running } from './running-documents.js';

export type ImpactParts = UsageParts & EnvironmentParts;

/** Whom a change would break in the environment of one request, as far as its reader may see. It stores nothing. */
export class ImpactCheck {
  /** By environment and service. */
  readonly #asked = new Map<string, Promise<Running>>();

  constructor(
    private readonly parts: ImpactParts,
    private readonly request: IncomingMessage,
    private readonly options: { days: number; signal: AbortSignal },
  ) {}

  /** `name` is a service as `gatefold publish` names it, or the id of one of its groups. */
  async ofDocument(name: string, candidate: Uint8Array): Promise<Impact> {
    const { view } = this.#environment();
    const service = view.idNamed(name.replace(/:.*/s, '')) ?? name;
    await view.refresh('current', service);
    const id = view.idNamed(name) ?? name;
    const entry = view.entry(id);
    const groupsOf = (of?: string): string[] =>
      view.entries().flatMap((each) => (each.service === of ? each.id : []));
    if (!entry) {
      await this.#compare(candidate);
      const known = groupsOf(view.entry(service)?.service).join(', ');
      return known
        ? this.#unavailable(name, `Its service has no such document. It has: ${known}.`)
        : this.#ofMissing(name, id);
    }
    const groups = groupsOf(entry.service);
    const others = groups.filter((each) => each !== entry.id).join(', ');
    const mayHaveOthers = others !== '' || (!view.isWhole && entry.id !== entry.service);
    if (mayHaveOthers && name !== entry.id && !name.includes(':'))
      return this.#unavailable(name, `Its documents are in groups. Name one of: ${groups.join(', ')}.`);
    const baseline = await this.#runningOf(this.#environment(), entry);
    if (typeof baseline === 'string') return this.#unavailable(entry.id, baseline);
    const comparison = (await this.#compare(candidate, baseline))!;
    return this.#withUse(
      entry,
      comparison,
      others && `This is only one group of its service, which also has: ${others}.`,
    );
  }

  /** Of promoting all that runs in the environment `from`, or only the entry `id`. */
  async ofPromotion(from: string, id?: string): Promise<Impact> {
    const { environment } = this.parts.settings();
    if (from === environment)
      throw new GatewayError(400, `Name another environment than ${JSON.stringify(from)} to promote from`);
    const names = [from, environment];
    await Promise.all(names.map((name) => this.#environment(name).view.refresh('current', id)));
    const [source, baseline] = names.map((name) => this.#environment(name));
    if (id === undefined && !source!.isListed)
      throw new GatewayError(502, `The services of ${JSON.stringify(from)} cannot all be listed`);
    const ids = new Set([source!, baseline!].flatMap(({ view }) => view.entries().map((entry) => entry.id)));
    if (id !== undefined && !ids.has(id)) throw noSuchService(id);
    const limit = pLimit(4);
    const all = await Promise.all(
      Array.from(id === undefined ? ids : [id], (each) => limit(() => this.#ofPromoted(source!, each))),
    );
    const impact = joinImpacts({ environment, ...this.options }, all);
    const has = (state: ServiceImpact['state']): boolean =>
      impact.services.some((each) => each.state === state);
    if (id === undefined && !has('compared') && !has('unavailable') && (has('skipped') || !has('new')))
      throw new GatewayError(
        409,
        `No service has a document under one id in both ${from} and ${environment}`,
      );
    return id === undefined && !baseline!.view.isWhole ? { ...impact, partial: true } : impact;
  }

  async #ofPromoted(source: ShownEnvironment, id: string): Promise<Impact> {
    const baseline = this.#environment();
    const [entry, promoted] = [baseline, source]
      .map(({ view }) => view.entry(id))
      .map((each) => (each?.id === id ? each : undefined));
    const from = source.settings.environment;
    if (!entry) {
      const first = baseline.view.entry(promoted?.service ?? id);
      if (!first) return this.#ofMissing(id);
      // Its operations may be ones that the baseline has in other groups, which are compared with it.
      return first.status === 'up'
        ? this.#skipped(
            id,
            `Only ${from} has this group. What has moved into it counts for its earlier group.`,
          )
        : this.#unavailable(id, lackOf(baseline, first));
    }
    if (!promoted && !source.view.entry(entry.service) && source.isListed)
      return this.#ofAbsent(source, entry);
    if (hasNone(entry) && hasNone(promoted))
      return this.#skipped(id, 'Neither environment has a document of it.');
    const comparison = await this.#promote(entry, source, entry.service);
    return typeof comparison === 'string'
      ? this.#unavailable(id, comparison)
      : this.#withUse(entry, comparison);
  }

  /** The source may have the service under another id. That matters only if its version there would break a client. */
  async #ofAbsent(source: ShownEnvironment, entry: CatalogEntry): Promise<Impact> {
    const absent = `It is not in ${source.settings.environment}`;
    await Promise.all([source.view.refresh('loaded'), this.#environment().view.document(entry.id)]);
    const other = lookAlikeOf(entry, this.#environment().view, source.view);
    if (other === undefined) return this.#skipped(entry.id, `${absent}.`);
    const comparison = await this.#promote(entry, source, other);
    const note = `${absent}, but ${other} there looks like the same service, so it was compared with that.`;
    if (typeof comparison === 'string')
      return this.#unavailable(entry.id, `${absent}, where it may be ${other}. ${comparison}`);
    return comparison.breaking > 0
      ? this.#withUse(entry, comparison, note)
      : this.#skipped(entry.id, `${note} Nothing would break.`);
  }

  /** Compares an entry with a service of the source, or says why that cannot be done. */
  async #promote(
    entry: CatalogEntry,
    source: ShownEnvironment,
    service: string,
  ): Promise<Comparison | string> {
    const before = await this.#runningOf(this.#environment(), entry);
    if (typeof before === 'string') return before;
    const running = await this.#running(source, service);
    const groups = [...running.values()];
    // Without a document of its own, any group may have its operations.
    const after = running.get(entry.id) ?? groups.find((each) => typeof each === 'string');
    if (typeof after === 'string') return after;
    if (groups.length === 0) return lackOf(source, undefined);
    const documents = groups.filter((each) => typeof each !== 'string');
    return this.parts.comparisons.amongGroups(before, after, documents, this.options.signal);
  }

  #ofMissing(name: string, id = name): Impact {
    const { view, isListed, settings } = this.#environment();
    if (!isListed || view.lacksDocument(id))
      return this.#unavailable(
        name,
        `The hub cannot tell at the moment whether ${settings.environment} has it.`,
      );
    // The answer is the same whether or not a hidden service has that name.
    if (!view.isWhole)
      return this.#unavailable(
        name,
        'No service that you may see has this name. It is new, or hidden from you.',
      );
    const named = view.idNamed(id);
    if (named !== undefined && !view.entry(named))
      return this.#unavailable(name, 'It is set to be hidden, so the hub has no document of it.');
    const nearest = didYouMean(
      name,
      view.entries().map((entry) => entry.id),
    );
    return this.#impactOf({ service: name, state: 'new', note: nearest.trim() || undefined });
  }

  async #compare(candidate: Uint8Array, baseline?: ViewDocument): Promise<Comparison | undefined> {
    const input = { candidate, maxSize: this.parts.settings().docs.maxSize, baseline: baseline?.comparable };
    const task = ['features/impact/compare-candidate.js', 'compareCandidate'] as const;
    return this.parts.workers
      .run<typeof compareCandidate>(...task, input, { signal: this.options.signal, maxWaiting: 64 })
      .catch((error: Error) => {
        if (error.name === FetchError.name) throw new GatewayError(413, error.message);
        if (error.name !== 'DocumentError') throw error;
        throw new GatewayError(400, `This is not an API document that can be compared: ${messageOf(error)}`);
      });
  }

  async #withUse({ id, revision }: CatalogEntry, comparison: Comparison, note = ''): Promise<Impact> {
    const { view } = this.#environment();
    const traffic =
      comparison.breaking > 0 && (await this.parts.trafficOf(this.request, id, this.options.days));
    const useOf = traffic && affectedUses(traffic, view);
    const isPartial = (await view.document(id))?.isPartial;
    const notes = [note, isPartial && 'Operations that are hidden from you were not compared.'].filter(
      Boolean,
    );
    const changes = comparison.changes.map((change) => ({
      service: id,
      ...change,
      ...(useOf && change.verdict === 'breaking' && useOf(change)),
    }));
    const about = { service: id, state: 'compared', revision, note: notes.join(' ') || undefined } as const;
    return {
      ...this.#impactOf(about, comparison),
      changes,
      ...(isPartial && { partial: true }),
    };
  }

  #running(environment: ShownEnvironment, service: string): Promise<Running> {
    const key = JSON.stringify([environment.settings.environment, service]);
    const running =
      this.#asked.get(key) ??
      runningDocuments(environment, service, (from, to) =>
        this.parts.comparisons.between(from, to, this.options.signal),
      );
    this.#asked.set(key, running);
    return running;
  }

  async #runningOf(environment: ShownEnvironment, entry: CatalogEntry): Promise<ViewDocument | string> {
    return (await this.#running(environment, entry.service)).get(entry.id) ?? lackOf(environment, undefined);
  }

  #skipped(service: string, note: string): Impact {
    return this.#impactOf({ service, state: 'skipped', note });
  }

  #unavailable(service: string, note: string): Impact {
    return this.#impactOf({ service, state: 'unavailable', note });
  }

  #impactOf(about: Omit<ServiceImpact, 'breaking' | 'compatible'>, comparison = noChanges): Impact {
    const { breaking, compatible } = comparison;
    const [{ environment }, { days }] = [this.parts.settings(), this.options];
    return { environment, days, services: [{ ...about, breaking, compatible }], ...comparison, changes: [] };
  }

  #environment(name = this.parts.settings().environment): ShownEnvironment {
    const found = this.parts
      .environmentsOf(this.request)
      .find(({ settings }) => settings.environment === name);
    if (found) return found;
    throw noSuchEnvironment(name);
  }
}

/** Not for a failure, which may hide a document. */
const hasNone = (entry?: CatalogEntry): boolean =>
  entry?.status === 'undocumented' || entry?.status === 'unasked';
