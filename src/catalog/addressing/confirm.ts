import type { CatalogContext } from '../context.js';
import type { FetchedDocument } from '../fetched-document.js';
import { FetchError } from '../fetching/fetch-error.js';
import type { HttpClient } from '../fetching/http-client.js';
import { ServiceClient } from '../fetching/service-client.js';
import type { Source } from '../selection/source.js';
import { mapInSlices } from '../time-slices.js';
import { Addresser } from './addresser.js';
import { termsOf, type Confirmation, type Finding } from './confirmation.js';
import { filledKey, Prober, type Answer, type Probe } from './prober.js';
import { isSameRule, type Claim, type Reading } from './readings.js';
import { applyPathRule } from './service-paths.js';

export type { Confirmation };

interface Confirming {
  source: Source;
  context: CatalogContext;
  document: FetchedDocument;
  http: HttpClient;
  previous?: Confirmation;
}

const longestSilence = 3_600_000;

/** A document may give each operation a server of its own. Those of the smaller claims then stay inferred. */
const maxClaims = 10;

/**
 * Asks a service which reading of its document is true. Gives `previous` itself, with no request, if neither
 * the document's paths nor the routes have changed.
 */
export async function confirmAddresses(confirming: Confirming): Promise<Confirmation> {
  const { source, context, document, http } = confirming;
  const addresser = new Addresser(source, document, context);
  const terms = termsOf(addresser);
  const previous = confirming.previous?.terms === terms ? confirming.previous : undefined;
  if (previous && (!previous.silence || Date.now() < previous.silence.until)) return previous;

  const prober = new Prober(
    addresser,
    new ServiceClient(http, source, context, { origin: document.place.origin }),
  );
  await prober.prepare();
  const inquiry = new Inquiry(addresser, prober, confirming.previous?.findings ?? {});
  try {
    return { terms, findings: await inquiry.findings(), retry: false };
  } catch (error) {
    if (!(error instanceof FetchError)) throw error;
    const count = (previous?.silence?.count ?? 0) + 1;
    const until = Date.now() + Math.min(1000 * (2 ** (count - 1) - 1), longestSilence);
    // The reading that held before is still the best guess, though it is no longer confirmed.
    const earlier = Object.entries(confirming.previous?.findings ?? {});
    const findings = Object.fromEntries(earlier.map(([id, { reading }]) => [id, { reading, confirmed: [] }]));
    return { terms, findings, retry: true, silence: { count, until } };
  }
}

/** A service that has a path answers OPTIONS there, or says that the method is wrong. */
const isWelcoming = ({ status }: Answer): boolean => (status >= 200 && status < 300) || status === 405;

const isAlike = (a: Answer, b: Answer): boolean => a.status === b.status && a.allow === b.allow;

/** What the probes of one reading have shown. */
interface Verdict {
  answers: Answer[];
  /** Set if the service has the path, and no other reading accounts for that. */
  proof?: { passage: string; control: Answer };
}

/** One round of questions about a document. */
class Inquiry {
  readonly #refuted = new Set<Reading>();

  constructor(
    private readonly addresser: Addresser,
    private readonly prober: Prober,
    private readonly lastFindings: Record<string, Finding>,
  ) {}

  async findings(): Promise<Record<string, Finding>> {
    const claims = this.addresser.claims
      .toSorted((a, b) => b.operations.length - a.operations.length)
      .slice(0, maxClaims);
    const findings = new Map<Claim, Finding>();
    // What one round refutes can settle a claim in the next. No request is sent twice.
    for (const claim of [...claims, ...claims]) {
      if (!findings.get(claim)?.confirmed.length) findings.set(claim, await this.#settle(claim));
    }
    const { context, routes, document } = this.addresser;
    const hasOtherPassages = (context.settings.hub && routes.length > 1) || document.outline.server.variables;
    for (const [claim, finding] of findings) {
      if (finding.confirmed.length === 0 || hasOtherPassages)
        finding.callsConfirm = await this.#whichCallsConfirm(claim, finding);
    }
    return Object.fromEntries(Array.from(findings, ([{ id }, finding]) => [id, finding]));
  }

  async #settle(claim: Claim): Promise<Finding> {
    const earlier: Verdict[] = [];
    for (const reading of claim.readings) {
      const verdict = await this.#try(claim, reading, earlier.length > 0);
      const { proof } = verdict;
      // A likelier reading gives way only if its paths were treated like those that the service lacks.
      const givesWay = ({ answers }: Verdict): boolean =>
        answers.every((each) => each.status === 404 || isAlike(each, proof!.control));
      if (proof && earlier.every(givesWay)) {
        for (const other of claim.readings) if (other !== reading) this.#refuted.add(other);
        this.#refuted.delete(reading);
        return { reading: { base: reading.base, drop: reading.drop }, confirmed: [proof.passage] };
      }
      if (verdict.answers.length > 0 && verdict.answers.every(({ status }) => status === 404))
        this.#refuted.add(reading);
      earlier.push(verdict);
    }
    // A service that answers 404 to every OPTIONS has refuted nothing.
    if (claim.readings.every((each) => this.#refuted.has(each)))
      for (const each of claim.readings) this.#refuted.delete(each);
    // A service that has since gained a CORS or login filter is still where it was.
    const open = claim.readings.filter((each) => !this.#refuted.has(each));
    const { base, drop } =
      open.find((each) => isSameRule(each, this.lastFindings[claim.id]?.reading)) ??
      open.find((each) => !each.isUnlikely) ??
      claim.readings[0]!;
    return { reading: { base, drop }, confirmed: [] };
  }

  /** One path proves the likeliest reading. Any other takes two, if there are two. */
  async #try(claim: Claim, reading: Reading, needsBoth: boolean): Promise<Verdict> {
    const verdict: Verdict = { answers: [] };
    for (const probe of this.#bestProbes(claim, reading)) {
      const answer = await this.prober.ask('OPTIONS', probe.access);
      if (!answer) return { answers: [] };
      verdict.answers.push(answer);
      const control =
        probe.control && isWelcoming(answer) && (await this.prober.ask('OPTIONS', probe.control));
      if (control && !isAlike(answer, control)) {
        if (this.#isTelling(probe, reading)) verdict.proof ??= { passage: probe.passage, control };
        if (verdict.proof && !needsBoth) break;
      } else if (needsBoth || answer.status !== 404) return { answers: verdict.answers };
    }
    return verdict;
  }

  #bestProbes(claim: Claim, reading: Reading): Probe[] {
    const [telling, others]: [Probe[], Probe[]] = [[], []];
    for (const probe of this.prober.probes(claim, reading)) {
      (probe.control && this.#isTelling(probe, reading) ? telling : others).push(probe);
      if (telling.length === 2) break;
    }
    return telling.length > 0 ? telling : others.slice(0, 2);
  }

  #isTelling({ path, isVague }: Pick<Probe, 'path' | 'isVague'>, reading: Reading): boolean {
    const isRival = (other: Reading): boolean => other !== reading && !this.#refuted.has(other);
    return !isVague && !this.prober.readingsWith(path).some(isRival);
  }

  async #whichCallsConfirm(claim: Claim, finding: Finding): Promise<Finding['callsConfirm']> {
    const reading = claim.readings.find((each) => isSameRule(each, finding.reading))!;
    const access = this.#bestProbes(claim, reading).find((probe) => probe.control)?.control;
    const control = access && (await this.prober.ask('GET', access));
    if (!control || control.status < 300) return undefined;
    const { operations } = this.addresser.document.outline;
    const isTelling = await mapInSlices(claim.operations, (index) => {
      const path = applyPathRule(reading, filledKey(operations[index]!.path));
      return this.#isTelling({ path, isVague: false }, reading);
    });
    return { except: claim.operations.filter((_, place) => !isTelling[place]) };
  }
}
