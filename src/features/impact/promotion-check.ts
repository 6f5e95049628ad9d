import pLimit from 'p-limit';
import type { CatalogEntry } from '../../catalog/entry.js';
import type { View } from '../../catalog/view.js';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';
import type { Comparison } from '../../openapi/diff/change.js';
import { joinImpacts, type Impact, type ServiceImpact } from '../../web/api/impact.js';
import { noSuchService, type ShownEnvironment } from '../../web/hub-parts.js';
import type { ImpactCheck } from './impact-check.js';
import { lookAlikeOf } from './look-alike.js';
import { lackOf } from './running-documents.js';

/** Pairs the services of another environment with those of the request's own, which is the baseline. */
export class PromotionCheck {
  constructor(private readonly check: ImpactCheck) {}

  /** Of promoting all that runs in the environment `from`, or only the entry `id`. */
  async from(from: string, id?: string): Promise<Impact> {
    const { environment } = this.check.parts.settings();
    if (from === environment)
      throw new GatewayError(400, `Name another environment than ${JSON.stringify(from)} to promote from`);
    const names = [from, environment];
    await Promise.all(names.map((name) => refresh(this.check.environment(name).view, id)));
    const [source, baseline] = names.map((name) => this.check.environment(name));
    if (id === undefined && !source!.isListed)
      throw new GatewayError(502, `The services of ${JSON.stringify(from)} cannot all be listed`);
    const ids = new Set([source!, baseline!].flatMap(({ view }) => view.entries().map((entry) => entry.id)));
    if (id !== undefined && !ids.has(id)) throw noSuchService(id);
    const limit = pLimit(4);
    const all = await Promise.all(
      Array.from(id === undefined ? ids : [id], (each) => limit(() => this.#ofPromoted(source!, each))),
    );
    const impact = joinImpacts({ environment, ...this.check.options }, all);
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
    const baseline = this.check.environment();
    const [entry, promoted] = [baseline, source]
      .map(({ view }) => view.entry(id))
      .map((each) => (each?.id === id ? each : undefined));
    const from = source.settings.environment;
    if (!entry) {
      const first = baseline.view.entry(promoted?.service ?? id);
      if (!first) return this.check.ofMissing(id);
      // Its operations may be ones that the baseline has in other groups, which are compared with it.
      return first.status === 'up'
        ? this.#skipped(
            id,
            `Only ${from} has this document. Operations that have moved into it were compared.`,
          )
        : this.check.unavailable(id, lackOf(baseline, first));
    }
    if (!promoted && !source.view.entry(entry.service) && source.isListed)
      return this.#ofAbsent(source, entry);
    if (hasNone(entry) && hasNone(promoted))
      return this.#skipped(id, 'Neither environment has a document of it.');
    const comparison = await this.#promote(entry, source, entry.service);
    return typeof comparison === 'string'
      ? this.check.unavailable(id, comparison)
      : this.check.withUse(entry, comparison);
  }

  /** The source may have the service under another id. That matters only if its version there would break a client. */
  async #ofAbsent(source: ShownEnvironment, entry: CatalogEntry): Promise<Impact> {
    const absent = `It is not in ${source.settings.environment}`;
    const other = await lookAlikeOf(entry, this.check.environment().view, source.view);
    if (other === undefined) return this.#skipped(entry.id, `${absent}.`);
    const comparison = await this.#promote(entry, source, other);
    const note = `${absent}, where ${other} may be the same service`;
    if (typeof comparison === 'string') return this.check.unavailable(entry.id, `${note}. ${comparison}`);
    return comparison.breaking > 0
      ? this.check.withUse(entry, comparison, `${note}, so it was compared with that.`)
      : this.#skipped(entry.id, `${note} and would break nothing.`);
  }

  /** Compares an entry with a service of the source, or says why that cannot be done. */
  async #promote(
    entry: CatalogEntry,
    source: ShownEnvironment,
    service: string,
  ): Promise<Comparison | string> {
    const before = await this.check.runningOf(this.check.environment(), entry);
    if (typeof before === 'string') return before;
    const running = await this.check.running(source, service);
    const groups = [...running.values()];
    // Without a document of its own, any group may have its operations.
    const after = running.get(entry.id) ?? groups.find((each) => typeof each === 'string');
    const advice =
      entry.published?.state === 'shown'
        ? ` Or publish it with --environment ${source.settings.environment} too.`
        : '';
    if (typeof after === 'string') return after + advice;
    if (groups.length === 0) return lackOf(source, undefined);
    const documents = groups.filter((each) => typeof each !== 'string');
    return this.check.parts.comparisons.amongGroups(before, after, documents, this.check.options.signal);
  }

  #skipped(service: string, note: string): Impact {
    return this.check.impactOf({ service, state: 'skipped', note });
  }
}

async function refresh(view: View, id?: string): Promise<void> {
  await view.refresh('current', id);
  // The groups of a service that has been listed meanwhile are not known yet.
  if (view.entries().some(({ loading }) => loading)) await view.refresh('current', id);
}

/** Not for a failure, which may hide a document. */
const hasNone = (entry?: CatalogEntry): boolean =>
  entry?.status === 'undocumented' || entry?.status === 'unasked';
