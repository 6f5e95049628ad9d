import type { IncomingMessage } from 'node:http';
import type { CatalogEntry } from '../../catalog/entry.js';
import { FetchError } from '../../catalog/fetching/fetch-error.js';
import type { ViewDocument } from '../../catalog/view-document.js';
import { didYouMean } from '../../config/problem.js';
import { messageOf } from '../../core/errors.js';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';
import type { Comparison } from '../../openapi/diff/change.js';
import type { Impact, ServiceImpact } from '../../web/api/impact.js';
import { noSuchEnvironment, type ShownEnvironment } from '../../web/hub-parts.js';
import { noChanges } from '../environments/environment-comparisons.js';
import type { EnvironmentParts } from '../environments/environment-routes.js';
import type { UsageParts } from '../usage/traffic-routes.js';
import { affectedUses } from './affected-use.js';
import type { compareCandidate } from './compare-candidate.js';
import { shareName } from './look-alike.js';
import { lackOf, runningDocuments, type Running } from './running-documents.js';

export type ImpactParts = UsageParts & EnvironmentParts;

/** Whom a change would break in the environment of one request, as far as its reader may see. It stores nothing. */
export class ImpactCheck {
  /** By environment and service. */
  readonly #asked = new Map<string, Promise<Running>>();

  constructor(
    readonly parts: ImpactParts,
    private readonly request: IncomingMessage,
    readonly options: { days: number; signal: AbortSignal },
  ) {}

  /** `name` is a service as `gatefold publish` names it, or the id of one of its groups. */
  async ofDocument(name: string, candidate: Uint8Array): Promise<Impact> {
    const { view } = this.environment();
    const service = view.idNamed(name.replace(/:.*/s, '')) ?? name;
    await view.refresh('current', service);
    const impact = await this.#ofGroup(name, service, candidate);
    const [about] = impact.services;
    const groups = this.#groupsOf(view.entry(about!.service)?.id ?? service).map(({ id, operations }) => ({
      id,
      operations,
    }));
    if (groups.every(({ id }) => id === about!.service && id === service)) return impact;
    // A group that is hidden from the reader may be the one that has gone.
    return { ...impact, services: [{ ...about!, groups }], ...(!view.isWhole && { partial: true }) };
  }

  async #ofGroup(name: string, service: string, candidate: Uint8Array): Promise<Impact> {
    const { view } = this.environment();
    const id = view.idNamed(name) ?? name;
    const entry = view.entry(id);
    const groups = this.#groupsOf(entry?.id ?? service).map((each) => each.id);
    if (!entry) {
      await this.#compare(candidate);
      return groups.length > 0
        ? this.unavailable(name, `Its service has no such document. It has: ${groups.join(', ')}.`)
        : this.ofMissing(name, id);
    }
    const mayHaveOthers = groups.length > 1 || (!view.isWhole && entry.id !== entry.service);
    if (mayHaveOthers && name !== entry.id && !name.includes(':'))
      return this.unavailable(
        name,
        `Its documents are in groups. Give a file for each of: ${groups.join(', ')}.`,
      );
    const baseline = await this.runningOf(this.environment(), entry);
    if (typeof baseline === 'string') return this.unavailable(entry.id, baseline);
    const others = groups.filter((each) => each !== entry.id).join(', ');
    const comparison = (await this.#compare(candidate, baseline))!;
    return this.withUse(
      entry,
      comparison,
      others && `This is one group of its service, which also has: ${others}.`,
    );
  }

  #groupsOf(id: string): CatalogEntry[] {
    const { view } = this.environment();
    const entry = view.entry(id);
    return entry ? view.entries(entry.service) : [];
  }

  ofMissing(name: string, id = name): Impact {
    const { view, isListed, settings } = this.environment();
    if (!isListed || view.lacksDocument(id))
      return this.unavailable(
        name,
        `The hub cannot tell at the moment whether ${settings.environment} has it.`,
      );
    // The answer is the same whether or not a hidden service has that name.
    if (!view.isWhole)
      return this.unavailable(
        name,
        'No service that you may see has this name. It is new, or hidden from you.',
      );
    const named = view.idNamed(id);
    if (named !== undefined && !view.entry(named))
      return this.unavailable(name, 'It is set to be hidden, so the hub has no document of it.');
    const ids = view.entries().map((entry) => entry.id);
    const similar = ids.find((each) => shareName(each, name));
    const nearest = didYouMean(name, ids) || (similar ? `Did you mean "${similar}"?` : '');
    return this.impactOf({ service: name, state: 'new', note: nearest.trim() || undefined });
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

  async withUse({ id, revision }: CatalogEntry, comparison: Comparison, note = ''): Promise<Impact> {
    const { view } = this.environment();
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
      ...this.impactOf(about, comparison),
      changes,
      ...(isPartial && { partial: true }),
    };
  }

  running(environment: ShownEnvironment, service: string): Promise<Running> {
    const key = JSON.stringify([environment.settings.environment, service]);
    const running =
      this.#asked.get(key) ??
      runningDocuments(environment, service, (from, to) =>
        this.parts.comparisons.between(from, to, this.options.signal),
      );
    this.#asked.set(key, running);
    return running;
  }

  async runningOf(environment: ShownEnvironment, entry: CatalogEntry): Promise<ViewDocument | string> {
    return (await this.running(environment, entry.service)).get(entry.id) ?? lackOf(environment, undefined);
  }

  unavailable(service: string, note: string): Impact {
    return this.impactOf({ service, state: 'unavailable', note });
  }

  impactOf(about: Omit<ServiceImpact, 'breaking' | 'compatible'>, comparison = noChanges): Impact {
    const { breaking, compatible } = comparison;
    const [{ environment }, { days }] = [this.parts.settings(), this.options];
    return { environment, days, services: [{ ...about, breaking, compatible }], ...comparison, changes: [] };
  }

  environment(name = this.parts.settings().environment): ShownEnvironment {
    const found = this.parts
      .environmentsOf(this.request)
      .find(({ settings }) => settings.environment === name);
    if (found) return found;
    throw noSuchEnvironment(name);
  }
}
