import { Gate } from '../gate.js';
import type { View } from '../view.js';
import { search, type SearchRequest, type SearchResults } from './search.js';

/** One for the process, as its heap is. Several run at once so that a long search holds up no short one. */
const gate = new Gate('searches', { running: 4, waiting: 64 });

/** Searches what a reader sees. `unsearched` names the services that have no index. Rejects if too many wait. */
export async function searchView(
  view: View,
  request: SearchRequest,
): Promise<SearchResults & { unsearched: string[] }> {
  gate.checkRoom();
  await view.refresh('loaded');
  return gate.run(async () => {
    const { documents, unsearched } = await view.searchIndexes();
    return { ...(await search(documents, request)), unsearched };
  }, request.signal);
}
