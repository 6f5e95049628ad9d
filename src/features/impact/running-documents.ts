import type { CatalogEntry } from '../../catalog/entry.js';
import type { ViewDocument } from '../../catalog/view-document.js';
import type { View } from '../../catalog/view.js';
import type { Comparison } from '../../openapi/diff/change.js';
import type { ShownEnvironment } from '../../web/hub-parts.js';

/** Behind a load balancer a request reaches one instance, so only further requests can show a rollout. */
const furtherRequests = 4;
/** A document that has changed lately may have come from a canary, which gets only a small share of the requests. */
const afterChange = { within: 3_600_000, requests: 60, millis: 3000 };

/** By the id of each group: the document that runs, or else why nobody can say what runs. */
export type Running = Map<string, ViewDocument | string>;

export const lackOf = ({ settings }: ShownEnvironment, entry: CatalogEntry | undefined): string =>
  `There is no current document of it in ${settings.environment}. ${entry?.error ?? ''}`.trim();

const rollingOut = ({ settings }: ShownEnvironment): string =>
  `Its instances in ${settings.environment} run different versions. Try again after the rollout.`;

/** The service has just been asked once. */
export async function runningDocuments(
  environment: ShownEnvironment,
  service: string,
  compare: (from: ViewDocument, to: ViewDocument) => Promise<Comparison>,
): Promise<Running> {
  const { view } = environment;
  const idsNow = (): string[] => view.entries(service).map(({ id }) => id);
  const ids = idsNow();
  const running: Running = new Map();
  for (const id of ids) running.set(id, await lastAnswer(environment, id));

  /** False if there is nothing more to learn. */
  async function askAgain({ mustAnswer }: { mustAnswer: boolean }): Promise<boolean> {
    const open = [...running].filter((each): each is [string, ViewDocument] => typeof each[1] !== 'string');
    if (open.length === 0) return false;
    await view.refresh('current', service);
    const hasSameGroups = idsNow().sort().join() === ids.toSorted().join();
    for (const [id, first] of open) {
      // Such as at a gateway's rate limit, which is no fault of the service.
      if (!mustAnswer && view.entry(id)?.status === 'stale') return false;
      const next = hasSameGroups ? await lastAnswer(environment, id) : rollingOut(environment);
      if (typeof next === 'string') running.set(id, next);
      else if (await differ(first, next)) running.set(id, rollingOut(environment));
    }
    return true;
  }

  // Instances of one version may differ in words, such as a host's name in a description.
  const differ = async (one: ViewDocument, other: ViewDocument): Promise<boolean> =>
    (await Promise.all([compare(one, other), compare(other, one)])).some(({ breaking }) => breaking > 0);

  for (let count = 0; count < furtherRequests; count++) await askAgain({ mustAnswer: true });
  if (!ids.some((id) => mayHaveCanary(view, id))) return running;
  const end = performance.now() + afterChange.millis;
  for (let count = 0; count < afterChange.requests && performance.now() < end; count++)
    if (!(await askAgain({ mustAnswer: false }))) break;
  return running;
}

/** Not if each instance is asked by itself, or none. */
function mayHaveCanary(view: View, id: string): boolean {
  const { instances, published } = view.entry(id) ?? {};
  const age = Date.now() - (view.changedAt(id) ?? 0);
  return age < afterChange.within && !instances && published?.state !== 'shown';
}

async function lastAnswer(environment: ShownEnvironment, id: string): Promise<ViewDocument | string> {
  const { view, settings } = environment;
  const [document, entry] = [await view.document(id), view.entry(id)];
  if (!document || entry?.status !== 'up') return lackOf(environment, entry);
  if (view.isRollingOut(id)) return rollingOut(environment);
  if (document.hasUnreadParts)
    return `Its document in ${settings.environment} refers to a file that cannot be read.`;
  return document;
}
