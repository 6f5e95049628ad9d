import type { CatalogEntry } from '../../catalog/entry.js';
import type { ViewDocument } from '../../catalog/view-document.js';
import type { Comparison } from '../../openapi/diff/change.js';
import type { ShownEnvironment } from '../../web/hub-parts.js';

/** Behind a load balancer a request reaches one instance, so only further requests can show a rollout. */
const furtherRequests = 4;

export const lackOf = ({ settings }: ShownEnvironment, entry: CatalogEntry | undefined): string =>
  `There is no current document of it in ${settings.environment}. ${entry?.error ?? ''}`.trim();

const rollingOut = ({ settings }: ShownEnvironment): string =>
  `Its instances in ${settings.environment} run different versions. Try again after the rollout.`;

/** The document that runs, or else why nobody can say what runs. The service has just been asked once. */
export async function runningDocument(
  environment: ShownEnvironment,
  id: string,
  compare: (from: ViewDocument, to: ViewDocument) => Promise<Comparison>,
): Promise<ViewDocument | string> {
  const first = await lastAnswer(environment, id);
  if (typeof first === 'string') return first;
  for (let count = 0; count < furtherRequests; count++) {
    await environment.view.refresh('current', id);
    const next = await lastAnswer(environment, id);
    if (typeof next === 'string') return next;
    // Instances of one version may differ in words, such as a host's name in a description.
    const both = await Promise.all([compare(first, next), compare(next, first)]);
    if (both.some(({ breaking }) => breaking > 0)) return rollingOut(environment);
  }
  return first;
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
